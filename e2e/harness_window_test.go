package e2e

import (
	"context"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/css"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// window is a window of the shared browser.
type window struct {
	ctx   context.Context
	close func()
}

// idleWindows are those that earlier tests have left. To make one, and to fetch
// and compile the scripts in it, costs more than most tests do.
var idleWindows = make(chan window, 2)

func takeWindow(t testing.TB, options []chromedp.ContextOption) window {
	t.Helper()
	if len(options) == 0 {
		select {
		case w := <-idleWindows:
			return w
		default:
		}
	}
	var w window
	w.ctx, w.close = chromedp.NewContext(sharedBrowser(t), options...)
	if err := chromedp.Do(w.ctx, chromedp.EmulateViewport(windowWidth, windowHeight)); err != nil {
		t.Fatal(err)
	}
	// No test needs to be told of every element, style and request.
	for _, disable := range []cdp.Command[cdp.Empty, cdp.Empty]{css.Disable, dom.Disable, network.Disable} {
		if _, err := chromedp.Call(w.ctx, disable, cdp.Empty{}); err != nil {
			t.Fatal(err)
		}
	}
	return w
}

// leave parks a page's window, on a page that does nothing, for the next test.
func (p *page) leave(w window) {
	p.navigate(server.URL + "/healthz")
	select {
	case idleWindows <- w:
	default:
		w.close()
	}
}
