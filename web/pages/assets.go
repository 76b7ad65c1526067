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

// serve has browsers ask again each time, so that an upgrade shows at once,
// and answers 304 while the content is the same.
func (a *asset) serve(c echo.Context) error {
	header, body, encoding := c.Response().Header(), a.plain, "identity"
	if strings.Contains(c.Request().Header.Get(echo.HeaderAcceptEncoding), "gzip") {
		body, encoding = a.zipped, "gzip"
		header.Set(echo.HeaderContentEncoding, encoding)
	}
	header.Set(echo.HeaderContentType, a.contentType)
	header.Set(echo.HeaderCacheControl, "no-cache")
	header.Set(echo.HeaderVary, echo.HeaderAcceptEncoding)
	header.Set("ETag", fmt.Sprintf(`"%x-%s"`, a.digest[:12], encoding))
	http.ServeContent(c.Response(), c.Request(), "", time.Time{}, bytes.NewReader(body))
	return nil
}

// assets holds an *asset for each embedded file that has been asked for.
var assets sync.Map

func serveAsset(c echo.Context) error {
	name := c.Param("*")
	if cached, ok := assets.Load(name); ok {
		return cached.(*asset).serve(c)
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
	return a.serve(c)
}
