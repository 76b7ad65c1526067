package web

import (
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/labstack/echo/v4"
	"golang.org/x/time/rate"

	"wardrop/internal/fault"
	"wardrop/internal/memo"
	"wardrop/web/api"
)

const (
	// burstSeconds of the rate may come at once, as when a page opens.
	burstSeconds = 4
	// Anyone can make workspaces, so an address has a limit too. It is high,
	// since a whole school may share one.
	workspacesPerAddress = 40
	limitersKept         = 50_000
)

func (s *Server) limitBody(next echo.HandlerFunc) echo.HandlerFunc {
	limit := s.config.Limits.BodyBytes()
	return func(c echo.Context) error {
		r := c.Request()
		if r.ContentLength > limit {
			return &http.MaxBytesError{Limit: limit}
		}
		r.Body = http.MaxBytesReader(c.Response().Writer, r.Body, limit)
		return next(c)
	}
}

func (s *Server) limitRate() echo.MiddlewareFunc {
	perSecond := s.config.Limits.Rate
	limiters := memo.New[string, *rate.Limiter](limitersKept)
	allow := func(key string, perSecond int) bool {
		return limiters.Ensure(key, func() *rate.Limiter { return rate.NewLimiter(rate.Limit(perSecond), burstSeconds*perSecond) }).Allow()
	}
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			workspace := api.CallerOf(c).Workspace
			if perSecond == 0 || workspace == "" {
				return next(c)
			}
			if !allow(workspace, perSecond) || !allow(c.RealIP(), workspacesPerAddress*perSecond) {
				c.Response().Header().Set(echo.HeaderRetryAfter, "1")
				return fault.New(fault.TooMany, "too many requests: this server allows %d a second; try again in a moment", perSecond)
			}
			return next(c)
		}
	}
}

// checkAddress keeps from the database the bytes that PostgreSQL's text cannot hold.
func checkAddress(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if path := c.Request().URL.Path; !utf8.ValidString(path) || strings.ContainsRune(path, 0) {
			return echo.ErrNotFound
		}
		return next(c)
	}
}
