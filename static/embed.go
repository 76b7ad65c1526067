// Package static holds the pages' scripts, styles and vendored libraries.
package static

import "embed"

// FS is served under /static/.
//
//go:embed css js vendor logo.svg
var FS embed.FS
