package api

import (
	"io"

	"github.com/labstack/echo/v4"

	"wardrop/internal/formats"
	"wardrop/internal/store"
	"wardrop/internal/study"
)

func (a *API) getNetworkGeoJSON(c echo.Context) error {
	p, net, err := a.projectNetwork(c, store.View)
	if err != nil {
		return err
	}
	return attach(c, p.Name, ".geojson", string(geoJSONFile), func(w io.Writer) error { return formats.WriteGeoJSON(w, net, nil) })
}

func (a *API) getResultGeoJSON(c echo.Context) error {
	result, err := a.result(c)
	if err != nil {
		return err
	}
	return attach(c, result.Network.Name, "-"+string(result.Summary.Task)+".geojson", string(geoJSONFile), func(w io.Writer) error {
		return formats.WriteGeoJSON(w, result.Network, result.Overlay())
	})
}

func (a *API) getResultCSV(c echo.Context) error {
	result, err := a.result(c)
	if err != nil {
		return err
	}
	return attachTable(c, result.Network.Name, "-"+string(result.Summary.Task)+".csv", resultTable(result))
}

// resultTable has a row for each link, with the columns that the result adds to it.
func resultTable(result *study.Result) [][]any {
	columns := result.Overlay().Columns
	rows := [][]any{{"id", "from", "to", "name"}}
	for _, column := range columns {
		rows[0] = append(rows[0], column.Name)
	}
	for i, l := range result.Network.Links {
		row := []any{l.ID, l.From, l.To, l.Name}
		for _, column := range columns {
			if column.Flags != nil {
				row = append(row, column.Flags[i])
			} else {
				row = append(row, column.Numbers[i])
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// getSkimCSV sends a square matrix, with origins down the side. A pair with no route is empty.
func (a *API) getSkimCSV(c echo.Context) error {
	explanation, err := a.explanation(c)
	if err != nil {
		return err
	}
	skim := explanation.Skim()
	rows := [][]any{{"origin"}}
	for i, zone := range skim.Zones {
		rows[0] = append(rows[0], zone)
		row := make([]any, 1+len(skim.Zones))
		row[0] = zone
		for j, time := range skim.Times[i] {
			if time != nil {
				row[1+j] = *time
			}
		}
		rows = append(rows, row)
	}
	return attachTable(c, "travel times", ".csv", rows)
}

func attachTable(c echo.Context, name, suffix string, rows [][]any) error {
	return attach(c, name, suffix, string(csvFile), func(w io.Writer) error { return formats.WriteTable(w, rows) })
}
