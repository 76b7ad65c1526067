package api

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"wardrop/internal/edit"
	"wardrop/internal/fault"
	"wardrop/internal/network"
	"wardrop/internal/store"
)

// revised carries the revision that the sender last saw.
type revised struct {
	Revision int64 `json:"revision"`
}

func (r revised) check() error {
	if r.Revision < 1 {
		return fault.Invalidf("the request needs the project's revision, so that it cannot overwrite a change that you have not seen")
	}
	return nil
}

type revisedNetwork struct {
	revised
	Network *network.Network `json:"network"`
}

type revisedEdit struct {
	revised
	Label string `json:"label,omitempty"`
	edit.Edit
}

func (a *API) getNetwork(c echo.Context) error {
	p, net, err := a.projectNetwork(c, store.View)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, revisedNetwork{revised{p.Revision}, net})
}

func (a *API) applyEdit(c echo.Context) error {
	p, err := a.project(c, store.Edit)
	if err != nil {
		return err
	}
	var body revisedEdit
	if err := a.bind(c, &body); err != nil {
		return err
	}
	if err := body.check(); err != nil {
		return err
	}
	saved, err := a.store.Edit(c.Request().Context(), p, body.Revision, body.Label, &body.Edit)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, saved)
}

// travel returns the handler of undo or of redo.
func (a *API) travel(step func(context.Context, *store.Project, int64) (*store.Saved, error)) echo.HandlerFunc {
	return func(c echo.Context) error {
		p, err := a.project(c, store.Edit)
		if err != nil {
			return err
		}
		var body revised
		if err := a.bind(c, &body); err != nil {
			return err
		}
		if err := body.check(); err != nil {
			return err
		}
		saved, err := step(c.Request().Context(), p, body.Revision)
		if err != nil {
			return err
		}
		return c.JSON(http.StatusOK, saved)
	}
}
