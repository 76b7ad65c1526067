package api

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"wardrop/internal/edit"
	"wardrop/internal/examples"
	"wardrop/internal/fault"
	"wardrop/internal/network"
)

func listExamples(c echo.Context) error { return c.JSON(http.StatusOK, examples.All()) }

func getExampleNetwork(c echo.Context) error {
	net, err := exampleNetwork(c.Param("id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, edit.Tidy(net))
}

func exampleNetwork(id string) (*network.Network, error) {
	if example, ok := examples.ByID(id); ok {
		return example.Build(), nil
	}
	var ids []string
	for _, example := range examples.All() {
		ids = append(ids, example.ID)
	}
	return nil, fault.New(fault.NotFound, "there is no example %q; the examples are %s", id, strings.Join(ids, ", "))
}
