package web

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/immucast/immucast/internal/testenv"
)

const browserPatience = time.Minute

// tab is a page in headless Chromium. Its test fails on any exception, and on
// anything that the content policy had to stop.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func openTab(t *testing.T, url string) tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(browserPatience))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	console := chromedp.Console(ctx)
	var listening sync.WaitGroup
	listening.Go(func() {
		for m, err := range console {
			if err != nil {
				return
			}
			// The browser logs each failed request, which some tests bring about.
			if m.IsException() || (m.Type == "error" && m.Source != "network") {
				t.Errorf("the page reports: %v", m)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		listening.Wait()
	})
	page := tab{t, ctx}
	// No series is in this zone, so a time shown by the browser's clock is wrong.
	must(chromedp.Call(ctx, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: "Pacific/Chatham"}))(t)
	page.do(chromedp.Navigate(url))
	return page
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, browserPatience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

// eval returns an expression's value as text.
func (p tab) eval(expression string) string {
	p.t.Helper()
	return must(chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+expression+")")))(p.t)
}

func (p tab) goTo(hash string)      { p.eval(fmt.Sprintf("location.hash = %q", hash)) }
func (p tab) click(selector string) { p.t.Helper(); p.do(chromedp.Click(chromedp.CSS(selector))) }
func (p tab) press(keys string)     { p.t.Helper(); p.do(chromedp.KeyEvent(keys)) }

// await waits until an expression's value holds every one of the texts.
func (p tab) await(expression string, texts ...string) {
	p.t.Helper()
	for deadline := time.Now().Add(browserPatience); ; time.Sleep(50 * time.Millisecond) {
		got := p.eval(expression)
		if !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(got, text) }) {
			return
		}
		if time.Now().After(deadline) || p.t.Failed() {
			p.t.Fatalf("%s is %q, which lacks some of %q", expression, got, texts)
		}
	}
}

// shows waits until the elements that match a selector hold the texts.
func (p tab) shows(selector string, texts ...string) {
	p.t.Helper()
	p.await(fmt.Sprintf("[...document.querySelectorAll(%q)].map(el => el.textContent).join('|')", selector), texts...)
}

// draws waits until the n-th chart has some of a colour of the stylesheet.
func (p tab) draws(n int, colour string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`((canvas, name) => {
		if (!canvas?.width) return "no canvas";
		const want = getComputedStyle(document.body).getPropertyValue("--" + name).match(/\w\w/g).slice(0, 3).map(hex => parseInt(hex, 16));
		const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
		let count = 0;
		for (let i = 0; i < pixels.length; i += 4) count += pixels[i + 3] > 16 && want.every((c, k) => Math.abs(pixels[i + k] - c) < 8);
		return count > 8 ? "drawn" : "absent";
	})(document.querySelectorAll("canvas")[%d], %q)`, n, colour), "drawn")
}
