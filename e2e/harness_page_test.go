package e2e

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

var patience = flag.Duration("patience", 2*time.Minute, "how long any one thing is waited for; a passing test never waits it out")

const windowWidth, windowHeight = 1440, 900

// page is a browser window. Its methods end the test when they fail.
type page struct {
	t   testing.TB
	ctx context.Context
	// instant, unless zero, is the time given to mouse events.
	instant input.TimeSinceEpoch

	mu sync.Mutex
	// errors holds the console's errors, CSP violations and uncaught exceptions.
	errors, allowed []string
}

// open opens a path of the shared server.
func open(t testing.TB, path string) *page {
	t.Helper()
	return openURL(t, server.URL+path)
}

// openURL opens any local address. With chromedp.WithNewBrowserContext() the
// window has cookies of its own, like another user's.
func openURL(t testing.TB, url string, options ...chromedp.ContextOption) *page {
	t.Helper()
	w := takeWindow(t, options)
	ctx, stopListening := context.WithCancel(w.ctx)
	p := &page{t: t, ctx: ctx}
	t.Cleanup(func() {
		defer stopListening()
		if t.Failed() && screenshots != "" {
			p.saveScreenshot("failed-" + strings.ReplaceAll(t.Name(), "/", "-"))
		}
		for _, text := range p.unexpectedErrors() {
			t.Errorf("console: %s", text)
		}
		if t.Failed() || len(options) > 0 {
			w.close()
		} else {
			p.leave(w)
		}
	})
	if err := chromedp.Listen(ctx, p.observe); err != nil {
		t.Fatal(err)
	}
	p.navigate(url)
	return p
}

func (p *page) observe(event any) {
	var text string
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		text = e.ExceptionDetails.Text
		if thrown := e.ExceptionDetails.Exception; thrown != nil {
			text += " " + thrown.Description
		}
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" || e.Type == "assert" {
			text = "console." + string(e.Type)
			for _, arg := range e.Args {
				text += " " + string(arg.Value) + arg.Description
			}
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" {
			text = e.Entry.Text + " " + e.Entry.URL
		}
	case *cdppage.EventJavascriptDialogOpening:
		// Leave the page, as a user would who is warned of unsaved changes.
		go chromedp.Call(p.ctx, cdppage.HandleJavaScriptDialog, cdppage.HandleJavaScriptDialogParams{Accept: true}) //nolint:errcheck // the page may be gone
	}
	if text != "" {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.errors = append(p.errors, text)
	}
}

// allowError excuses the console errors that hold the text. The browser logs
// one for every refused request.
func (p *page) allowError(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.allowed = append(p.allowed, text)
}

func (p *page) unexpectedErrors() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.errors), func(text string) bool {
		return slices.ContainsFunc(p.allowed, func(allowed string) bool { return strings.Contains(text, allowed) })
	})
}

func attempt[T any](p *page, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(p.ctx, *patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func (p *page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if _, err := attempt(p, chromedp.Steps(steps...)); err != nil {
		p.t.Fatal(err)
	}
}

// eval returns the value of a JavaScript expression, awaited if it is a promise.
func eval[T any](p *page, expression string) T {
	p.t.Helper()
	value, err := attempt(p, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

// await returns an expression's value once that is truthy. It outlasts a navigation.
func await[T any](p *page, what, expression string) T {
	p.t.Helper()
	poll := chromedp.Evaluate[[]T](`Promise.resolve(`+expression+`).then((value) => value ? [value] : [])`, chromedp.EvalAwaitPromise)
	for deadline := time.Now().Add(*patience); ; time.Sleep(40 * time.Millisecond) {
		found, err := attempt(p, poll)
		if len(found) > 0 {
			return found[0]
		}
		crashed := slices.ContainsFunc(p.unexpectedErrors(), func(text string) bool { return strings.HasPrefix(text, "Uncaught") })
		if crashed || time.Now().After(deadline) {
			text, _ := attempt(p, chromedp.Evaluate[string](`document.body.innerText.slice(0, 2500).replace(/\s*\n\s*/g, ' | ')`))
			p.t.Fatalf("gave up waiting for %s (last error: %v); the page reads:\n%s", what, err, text)
		}
	}
}

// visible is the expression for the visible elements that match a selector.
func visible(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%s)].filter((e) => e.checkVisibility())`, quote(selector))
}

func (p *page) waitUntil(expression string) {
	p.t.Helper()
	await[bool](p, expression, `Promise.resolve(`+expression+`).then(Boolean)`)
}

func (p *page) waitFor(selector string) {
	p.t.Helper()
	await[int](p, selector, visible(selector)+`.length`)
}

func (p *page) waitGone(selector string) {
	p.t.Helper()
	await[bool](p, selector+" to go", visible(selector)+`.length === 0`)
	// A dialog is hidden a moment before the page hears that it has closed.
	p.waitUntil(`!document.querySelector('dialog:not([open])')`)
}

// waitText waits until a visible element that matches the selector holds the text.
func (p *page) waitText(selector, text string) {
	p.t.Helper()
	await[bool](p, fmt.Sprintf("%q in %s", text, selector), visible(selector)+`.some((e) => e.innerText.includes(`+quote(text)+`))`)
}

// text returns the text of the first visible element that matches.
func (p *page) text(selector string) string {
	p.t.Helper()
	return await[[]string](p, selector, `((e) => e && [e.innerText])(`+visible(selector)+`[0])`)[0]
}

// rows returns the text of each cell in the body of a table.
func (p *page) rows(table string) [][]string {
	p.t.Helper()
	return await[[][]string](p, table, `((t) => t && [...t.tBodies[0].rows].map((r) => [...r.cells].map((c) => c.innerText)))(`+visible(table)+`[0])`)
}

func (p *page) navigate(url string) {
	p.t.Helper()
	p.load(func() { command(p, cdppage.Navigate, cdppage.NavigateParams{URL: url}) })
}

func (p *page) reload() {
	p.t.Helper()
	p.load(func() { command(p, cdppage.Reload, cdppage.ReloadParams{}) })
}

// load waits for the new page that an action brings.
func (p *page) load(action func()) {
	p.t.Helper()
	await[bool](p, "the old page", `window.isOldPage = true`)
	action()
	await[bool](p, "the new page", `!window.isOldPage && document.readyState === 'complete'`)
}

// settle waits for the page to be drawn.
func (p *page) settle() {
	p.t.Helper()
	eval[bool](p, `(async () => {
		await document.fonts.ready;
		for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
		return true;
	})()`)
}
