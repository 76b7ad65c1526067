package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"wardrop/internal/store"
)

type naming struct {
	Name string `json:"name,omitempty"`
}

type projectDetail struct {
	store.Project
	// Scenarios is the whole family, its root first.
	Scenarios []*store.Project `json:"scenarios"`
}

func (a *API) listProjects(c echo.Context) error {
	projects, err := a.store.Projects(c.Request().Context(), workspace(c))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, projects)
}

func (a *API) getProject(c echo.Context) error {
	p, err := a.project(c, store.View)
	if err != nil {
		return err
	}
	family, err := a.store.Family(c.Request().Context(), p)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, projectDetail{Project: *p, Scenarios: family})
}

func (a *API) renameProject(c echo.Context) error {
	p, err := a.project(c, store.Edit)
	if err != nil {
		return err
	}
	var body naming
	if err := a.bind(c, &body); err != nil {
		return err
	}
	if err := a.store.Rename(c.Request().Context(), p, body.Name); err != nil {
		return err
	}
	return a.getProject(c)
}

func (a *API) deleteProject(c echo.Context) error {
	p, err := a.project(c, store.Edit)
	if err != nil {
		return err
	}
	if err := a.store.DeleteProject(c.Request().Context(), p); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
