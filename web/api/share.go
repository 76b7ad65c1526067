package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"wardrop/internal/fault"
	"wardrop/internal/store"
)

type newShare struct {
	Access store.Access `json:"access"`
}

func (a *API) listShares(c echo.Context) error {
	p, err := a.project(c, store.Owner)
	if err != nil {
		return err
	}
	shares, err := a.store.Shares(c.Request().Context(), p)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, shares)
}

func (a *API) createShare(c echo.Context) error {
	p, err := a.project(c, store.Owner)
	if err != nil {
		return err
	}
	var body newShare
	if err := a.bind(c, &body); err != nil {
		return err
	}
	share, err := a.store.CreateShare(c.Request().Context(), p, body.Access)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, share)
}

func (a *API) deleteShare(c echo.Context) error {
	if err := a.store.DeleteShare(c.Request().Context(), workspace(c), c.Param("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func (a *API) listTokens(c echo.Context) error {
	tokens, err := a.store.Tokens(c.Request().Context(), workspace(c))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, tokens)
}

func (a *API) createToken(c echo.Context) error {
	// Otherwise a leaked token could outlive its revocation.
	if CallerOf(c).ByToken {
		return fault.New(fault.Forbidden, "a token cannot make tokens; make one in the browser, under Share")
	}
	var body naming
	if err := a.bind(c, &body); err != nil {
		return err
	}
	token, err := a.store.CreateToken(c.Request().Context(), workspace(c), body.Name)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, token)
}

func (a *API) deleteToken(c echo.Context) error {
	if err := a.store.DeleteToken(c.Request().Context(), workspace(c), c.Param("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
