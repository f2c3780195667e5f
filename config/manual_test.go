package config

import (
	"os"
	"reflect"
	"regexp"
	"testing"

	"github.com/immucast/immucast/internal/testenv"
)

func readFile(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestTheManualHasEveryKeyAndItsExamplesLoad(t *testing.T) {
	manual := readFile(t, "../docs/configuration.md")
	for _, key := range allKeys(reflect.TypeFor[file](), "") {
		if !regexp.MustCompile("`\\[*(\\w+\\.)?" + leaf(key) + "\\]*`").MatchString(manual) {
			t.Errorf("the manual lacks %s", key)
		}
	}
	t.Setenv("SLACK_URL", "https://127.0.0.1/a")
	examples := regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllStringSubmatch(manual, -1)
	if len(examples) == 0 {
		t.Fatal("found no examples")
	}
	for _, example := range examples {
		mustLoad(t, example[1])
	}
}

func TestThePackagedFileLoadsWithAndWithoutItsCommentedKeys(t *testing.T) {
	text := readFile(t, "../packaging/immucast.toml")
	mustLoad(t, text)

	credentials := t.TempDir()
	t.Setenv("CREDENTIALS_DIRECTORY", credentials)
	for _, name := range []string{"nats-token", "http-token", "influx-token", "slack-url"} {
		testenv.WriteFile(t, credentials, name, "https://127.0.0.1/a")
	}
	text = regexp.MustCompile(`(?m)^#(\S)|^listen = .*4222"`).ReplaceAllString(text, "$1")
	if c := mustLoad(t, text); c.NATS.Replicas != 3 || len(c.Webhooks) != 1 {
		t.Errorf("got %+v", c)
	}
}
