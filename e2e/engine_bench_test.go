package e2e

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/immucast/immucast/internal/shareddata"
	"github.com/immucast/immucast/internal/testenv"
)

// oneDSHWPass prints the CPU seconds of the pass alone, leaving out R's start
// and the reading of the file.
const oneDSHWPass = `suppressMessages(library(forecast))
y <- na.omit(read.csv(commandArgs(TRUE)[1])$value)
spent <- system.time(dshw(as.numeric(y), 48, 336, h = 1, alpha = 0.01, beta = 0, gamma = 0.2, omega = 0.2, phi = 0.9))
cat(spent[["user.self"]] + spent[["sys.self"]])`

// BenchmarkEngine sets the CPU time of a whole backtest command beside one
// pass of R's forecast::dshw, with given constants, over the same three years.
func BenchmarkEngine(b *testing.B) {
	file := shareddata.Path(b, "load_gb_2007_2009.csv")
	if exec.Command("Rscript", "-e", "library(forecast)").Run() != nil {
		b.Skip("the baseline needs R and its forecast package (Debian: r-cran-forecast)")
	}
	binary := testenv.Binary(b)
	const rounds = 5
	var ours, theirs float64
	for b.Loop() {
		for range rounds {
			backtest := exec.Command(binary, "backtest", file, "--kind", "load", "--tz", "Europe/London", "--holidays", "GB")
			must(backtest.Output())(b)
			ours += (backtest.ProcessState.UserTime() + backtest.ProcessState.SystemTime()).Seconds()
			printed := must(exec.Command("Rscript", "-e", oneDSHWPass, file).Output())(b)
			theirs += must(strconv.ParseFloat(strings.TrimSpace(string(printed)), 64))(b)
		}
	}
	b.ReportMetric(ours/float64(rounds*b.N), "cpu-s")
	b.ReportMetric(theirs/float64(rounds*b.N), "dshw-cpu-s")
	b.ReportMetric(ours/theirs, "ours/dshw")
}
