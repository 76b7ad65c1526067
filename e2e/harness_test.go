package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"wardrop/internal/sharedtest"
	"wardrop/web"
)

// The tests share one server and one Chromium. They run one at a time.
var (
	server  *web.Server
	scratch string

	stopBrowser = func() {}
)

func TestMain(m *testing.M) {
	if err := runTests(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func runTests(m *testing.M) (err error) {
	if scratch, err = os.MkdirTemp("", "wardrop-e2e-"); err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if server, err = web.Start(context.Background(), web.Config{DataDir: filepath.Join(scratch, "data")}); err != nil {
		return err
	}
	m.Run()
	stopBrowser()
	return server.Close()
}

var errNoChromium = errors.New("Chromium, on PATH or named by WARDROP_CHROMIUM") //nolint:staticcheck // a proper noun

var startBrowser = sync.OnceValues(func() (context.Context, error) {
	var path string
	for _, name := range []string{os.Getenv("WARDROP_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, _ = exec.LookPath(name); path != "" {
			break
		}
	}
	if path == "" {
		return nil, errNoChromium
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.UserDataDir(filepath.Join(scratch, "profile")),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		// Chromium draws its own address bar as a web page, which would cost each window more than Wardrop's page does.
		chromedp.Flag("disable-features", "Translate,BackForwardCache,RenderDocument,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,InitialWebUI,WebUIReloadButton"),
		chromedp.Flag("force-prefers-reduced-motion", true),
		// No test may reach a host other than its own.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	stopBrowser = func() {
		stop()
		stopAllocator()
	}
	if err := chromedp.Do(ctx); err != nil {
		return nil, err
	}
	return ctx, catchDownloads(ctx)
})

func sharedBrowser(t testing.TB) context.Context {
	t.Helper()
	ctx, err := startBrowser()
	if errors.Is(err, errNoChromium) {
		sharedtest.Missing(t, err.Error())
	}
	if err != nil {
		t.Fatal(err)
	}
	return ctx
}

// startServer gives a test a server of its own.
func startServer(t testing.TB, config web.Config) *web.Server {
	t.Helper()
	config.DataDir = t.TempDir()
	s, err := web.Start(context.Background(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// call makes a request of the shared server's API, below /api/v1, and decodes
// the answer into out unless that is nil.
func call(t testing.TB, method, path string, body, out any) {
	t.Helper()
	var payload []byte
	if body != nil {
		payload = []byte(quote(body))
	}
	request, err := http.NewRequestWithContext(t.Context(), method, server.URL+"/api/v1"+path, bytes.NewReader(payload))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode >= 300 {
		t.Fatalf("%s %s: %s %s (%v)", method, path, response.Status, answer, err)
	}
	if out != nil {
		if err := json.Unmarshal(answer, out); err != nil {
			t.Fatalf("%s %s: %v", method, path, err)
		}
	}
}

// newProject posts a body to /projects and returns the project's id.
func newProject(t testing.TB, body map[string]any) string {
	t.Helper()
	var created struct{ ID string }
	call(t, http.MethodPost, "/projects", body, &created)
	return created.ID
}

// quote writes a value as JSON, which is also JavaScript.
func quote(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(text)
}
