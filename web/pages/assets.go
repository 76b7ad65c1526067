package pages

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/labstack/echo/v4"

	"wardrop/static"
)

// contentTypes stands in for package mime, which on Windows reads the registry
// and may call a script text/plain. Browsers refuse such a module.
var contentTypes = map[string]string{
	".css":   "text/css; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".json":  "application/json",
	".svg":   "image/svg+xml",
	".woff2": "font/woff2",
}

// asset is a response that never changes while the server runs.
type asset struct {
	contentType   string
	plain, zipped []byte
	digest        [sha256.Size]byte
}

func newAsset(name string, data []byte) (*asset, error) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write(data); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	contentType, ok := contentTypes[path.Ext(name)]
	if !ok {
		contentType = "text/plain; charset=utf-8"
	}
	return &asset{contentType, data, zipped.Bytes(), sha256.Sum256(data)}, nil
}

// Browsers keep for good what they fetch by a versioned address. For anything
// else they ask again each time, and get a 304 while it is the same.
const (
	keepForGood = "public, max-age=31536000, immutable"
	askAgain    = "no-cache"
)

func (a *asset) serve(c echo.Context, cacheControl string) error {
	header, body, encoding := c.Response().Header(), a.plain, "identity"
	if strings.Contains(c.Request().Header.Get(echo.HeaderAcceptEncoding), "gzip") {
		body, encoding = a.zipped, "gzip"
		header.Set(echo.HeaderContentEncoding, encoding)
	}
	header.Set(echo.HeaderContentType, a.contentType)
	header.Set(echo.HeaderCacheControl, cacheControl)
	header.Set(echo.HeaderVary, echo.HeaderAcceptEncoding)
	header.Set("ETag", fmt.Sprintf(`"%x-%s"`, a.digest[:12], encoding))
	http.ServeContent(c.Response(), c.Request(), "", time.Time{}, bytes.NewReader(body))
	return nil
}

// version is a folder name that changes whenever any embedded file does. Modules
// import each other by relative paths, so one versioned address covers them all.
var version = sync.OnceValue(func() string {
	digest := sha256.New()
	// Reading an embedded file cannot fail.
	_ = fs.WalkDir(static.FS, ".", func(name string, _ fs.DirEntry, _ error) error {
		data, _ := static.FS.ReadFile(name)
		digest.Write([]byte(name))
		digest.Write(data)
		return nil
	})
	return fmt.Sprintf("@%x", digest.Sum(nil)[:6])
})

// assetURL returns the versioned address of a file below static/.
func assetURL(name string) string { return "/static/" + version() + "/" + name }

// assets holds an *asset for each embedded file that has been asked for.
var assets sync.Map

func serveAsset(c echo.Context) error {
	name, cacheControl := c.Param("*"), askAgain
	// A page opened before an upgrade still asks by the old version.
	if folder, rest, _ := strings.Cut(name, "/"); strings.HasPrefix(folder, "@") {
		if name = rest; folder == version() {
			cacheControl = keepForGood
		}
	}
	if cached, ok := assets.Load(name); ok {
		return cached.(*asset).serve(c, cacheControl)
	}
	data, err := fs.ReadFile(static.FS, name)
	if err != nil {
		return echo.ErrNotFound
	}
	a, err := newAsset(name, data)
	if err != nil {
		return err
	}
	assets.Store(name, a)
	return a.serve(c, cacheControl)
}
