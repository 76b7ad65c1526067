package e2e

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"wardrop/internal/sharedtest"
)

var (
	// downloads gets the path of each file that the browser has finished saving.
	downloads   = make(chan string, 16)
	downloading sync.Mutex

	screenshots = os.Getenv("WARDROP_SCREENSHOTS")
)

func catchDownloads(ctx context.Context) error {
	folder := filepath.Join(scratch, "downloads")
	_, err := chromedp.CallBrowser(ctx, cdpbrowser.SetDownloadBehavior,
		cdpbrowser.SetDownloadBehaviorParams{Behavior: "allowAndName", DownloadPath: folder, EventsEnabled: new(true)})
	if err != nil {
		return err
	}
	return chromedp.ListenBrowser(ctx, func(event any) {
		if e, ok := event.(*cdpbrowser.EventDownloadProgress); ok && e.State == "completed" {
			downloads <- filepath.Join(folder, e.GUID)
		}
	})
}

// download returns the file that an action saves.
func (p *page) download(action func()) []byte {
	p.t.Helper()
	downloading.Lock()
	defer downloading.Unlock()
	action()
	select {
	case path := <-downloads:
		data, err := os.ReadFile(path)
		if err != nil {
			p.t.Fatal(err)
		}
		return data
	case <-time.After(*patience):
		p.t.Fatalf("nothing was downloaded; the page says: %s", eval[string](p, `document.getElementById('toasts').textContent`))
		return nil
	}
}

// upload chooses files in a file input.
func (p *page) upload(selector string, paths ...string) {
	p.t.Helper()
	p.waitUntil(`document.readyState === 'complete' && document.querySelector(` + quote(selector) + `)`)
	found := command(p, runtime.Evaluate, runtime.EvaluateParams{Expression: `document.querySelector(` + quote(selector) + `)`})
	command(p, dom.SetFileInputFiles, dom.SetFileInputFilesParams{Files: paths, ObjectID: found.Result.ObjectID})
}

// shot saves screenshots at a desktop's and a tablet's width, if they are wanted.
func (p *page) shot(name string) {
	p.t.Helper()
	if screenshots == "" {
		return
	}
	p.settle()
	p.saveScreenshot(name + "-1440")
	p.resize(820, 1100)
	p.saveScreenshot(name + "-820")
	p.resize(windowWidth, windowHeight)
}

func (p *page) resize(width, height int64) {
	p.t.Helper()
	p.do(chromedp.EmulateViewport(width, height))
	p.settle()
}

func (p *page) saveScreenshot(name string) {
	p.t.Helper()
	picture, err := attempt(p, chromedp.CaptureScreenshot())
	if err != nil {
		p.t.Errorf("screenshot %s: %v", name, err)
	}
	p.keep(name+".png", picture)
}

// keep saves a file beside the screenshots, if they are wanted.
func (p *page) keep(name string, data []byte) {
	p.t.Helper()
	if screenshots == "" {
		return
	}
	if err := errors.Join(os.MkdirAll(screenshots, 0o755), os.WriteFile(filepath.Join(screenshots, name), data, 0o644)); err != nil {
		p.t.Error(err)
	}
}

// checkAccessibility fails on each serious or critical finding of axe-core.
// Without axe-core it skips that check alone.
func (p *page) checkAccessibility() {
	p.t.Helper()
	source, err := os.ReadFile(filepath.Join(sharedtest.Root(p.t), "node_modules", "axe-core", "axe.min.js"))
	if err != nil {
		p.skipPart("accessibility", "axe-core, which `npm ci` installs")
		return
	}
	if !eval[bool](p, `'axe' in window`) {
		eval[bool](p, string(source)+";true")
	}
	findings := eval[[]string](p, `axe.run({resultTypes: ['violations'], preload: false}).then(({violations}) => violations
		.filter(({impact}) => impact === 'serious' || impact === 'critical')
		.flatMap(({id, nodes}) => nodes.map((node) => id + ': ' + node.html.slice(0, 200) + '\n' + node.failureSummary)))`)
	for _, finding := range findings {
		p.t.Errorf("axe-core: %s", finding)
	}
}

func (p *page) skipPart(name, missing string) {
	if t, ok := p.t.(*testing.T); ok {
		t.Run(name, func(t *testing.T) { sharedtest.Missing(t, missing) })
	}
}
