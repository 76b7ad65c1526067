package api

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/labstack/echo/v4"

	"wardrop/internal/edit"
	"wardrop/internal/examples"
	"wardrop/internal/fault"
	"wardrop/internal/layout"
	"wardrop/internal/network"
)

type example struct {
	ID          string   `json:"id"`
	Title       string   `json:"title"`
	Description string   `json:"description"`
	Tasks       []string `json:"tasks"`
}

func listExamples(c echo.Context) error {
	var list []example
	for _, e := range examples.All() {
		list = append(list, example{e.ID, e.Title, e.Description, e.Tasks})
	}
	return c.JSON(http.StatusOK, list)
}

func getExampleNetwork(c echo.Context) error {
	net, err := exampleNetwork(c.Param("id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, net)
}

// exampleNetworks builds each example once. The networks are shared: clone one to change it.
var exampleNetworks = sync.OnceValue(func() map[string]*network.Network {
	networks := map[string]*network.Network{}
	for _, e := range examples.All() {
		net := e.Build()
		layout.Place(net)
		net.Name = cmp.Or(net.Name, e.Title)
		networks[e.ID] = edit.Tidy(net)
	}
	return networks
})

func exampleNetwork(id string) (*network.Network, error) {
	if net, ok := exampleNetworks()[id]; ok {
		return net, nil
	}
	ids := slices.Sorted(maps.Keys(exampleNetworks()))
	return nil, fault.New(fault.NotFound, "there is no example %q; the examples are %s", id, strings.Join(ids, ", "))
}
