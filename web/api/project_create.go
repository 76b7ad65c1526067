package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"wardrop/internal/fault"
	"wardrop/internal/formats"
	"wardrop/internal/network"
)

// newProject names an example or gives a network. With neither, the project is blank.
type newProject struct {
	Name       string        `json:"name,omitempty"`
	Example    string        `json:"example,omitempty"`
	Network    *givenNetwork `json:"network,omitempty"`
	Geographic bool          `json:"geographic,omitempty"`
}

type createdProject struct {
	created
	// Report tells how a network's files were read, so that nothing is left out in silence.
	Report *formats.Report `json:"report,omitempty"`
}

// givenNetwork is a network in a request, where the factors may be left out.
type givenNetwork struct{ network.Network }

func (g *givenNetwork) UnmarshalJSON(data []byte) error {
	g.Network = *network.New("")
	return decode(data, &g.Network)
}

func (a *API) createProject(c echo.Context) error {
	create := a.projectFromJSON
	if isUpload(c) {
		create = a.projectFromUpload
	}
	var reply createdProject
	if err := create(c, &reply); err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, reply)
}

func (a *API) projectFromJSON(c echo.Context, reply *createdProject) error {
	var body newProject
	if err := a.bind(c, &body); err != nil {
		return err
	}
	net, err := body.network()
	if err != nil {
		return err
	}
	reply.ID, err = a.store.CreateProject(c.Request().Context(), workspace(c), body.Name, net)
	return err
}

func (body *newProject) network() (*network.Network, error) {
	switch {
	case body.Example != "" && body.Network != nil:
		return nil, fault.Invalidf("give an example or a network, not both")
	case body.Example != "":
		return exampleNetwork(body.Example)
	case body.Network != nil:
		return &body.Network.Network, nil
	}
	blank := network.New("")
	blank.Geographic, blank.Units = body.Geographic, network.Units{Time: "min", Length: "km", Flow: "veh/h"}
	return blank, nil
}
