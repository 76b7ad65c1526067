// Package epsg converts coordinates to WGS 84 longitude and latitude. The
// projections are wroge/wgs84's; systems.txt gives their parameters by code.
package epsg

import (
	_ "embed" // for systems.txt
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/wroge/wgs84"
)

// LonLat is the code of WGS 84 itself.
const LonLat = 4326

//go:embed systems.txt
var systems string

// Transform takes x (east) and y (north) to longitude and latitude. It returns
// NaN for a point that is not in its system.
type Transform func(p [2]float64) [2]float64

// From returns the transform from a system, or false for an unknown code.
// Datums are shifted by one Helmert transformation each, which is good to
// about ten metres for the old ones.
func From(code int) (Transform, bool) {
	if code == 3857 || code == 900913 {
		return transform(wgs84.WebMercator(), 1), true
	}
	for line := range strings.Lines(systems) {
		codes, definition, _ := strings.Cut(line, " ")
		if slices.Contains(strings.Split(codes, ","), strconv.Itoa(code)) {
			return parse(strings.Fields(definition)), true
		}
	}
	return nil, false
}

func parse(words []string) Transform {
	v := make([]float64, len(words)-1)
	for i, word := range words[1:] {
		v[i], _ = strconv.ParseFloat(word, 64)
	}
	unit, lon0, lat0, scale, lat1, lat2, east, north := v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]
	datum := wgs84.Helmert(v[8], v[9], v[10], v[11], v[12], v[13], v[14], v[15], v[16])
	switch words[0] {
	case "tm":
		return transform(datum.TransverseMercator(lon0, lat0, scale, east, north), unit)
	case "lcc":
		return transform(datum.LambertConformalConic2SP(lon0, lat0, lat1, lat2, east, north), unit)
	case "albers":
		return transform(datum.AlbersEqualAreaConic(lon0, lat0, lat1, lat2, east, north), unit)
	case "laea":
		return transform(datum.LambertAzimuthalEqualArea(lon0, lat0, east, north), unit)
	}
	if !slices.ContainsFunc(v[10:], func(shift float64) bool { return shift != 0 }) {
		return func(p [2]float64) [2]float64 { return p }
	}
	shift := wgs84.Transform(datum.LonLat(), wgs84.LonLat())
	return func(p [2]float64) [2]float64 {
		if math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 {
			return nowhere()
		}
		lon, lat, _ := shift(p[0], p[1], 0)
		return [2]float64{lon, lat}
	}
}

func nowhere() [2]float64 { return [2]float64{math.NaN(), math.NaN()} }

func transform(system wgs84.ProjectedReferenceSystem, metresInUnit float64) Transform {
	shift := wgs84.Transform(system.Datum.LonLat(), wgs84.LonLat())
	return func(p [2]float64) [2]float64 {
		east, north := p[0]*metresInUnit, p[1]*metresInUnit
		// The library's inverse transverse Mercator is tens of metres out at the
		// edge of a zone. Its forward one is not, so aim off by the miss.
		x, y := east, north
		for range 5 {
			lon, lat := system.Projection.ToLonLat(x, y, system.Datum)
			backEast, backNorth := system.Projection.FromLonLat(lon, lat, system.Datum)
			if math.Hypot(east-backEast, north-backNorth) < 0.01 && math.Abs(lat) <= 90 {
				lon, lat, _ = shift(lon, lat, 0)
				return [2]float64{math.Round(lon*1e8) / 1e8, math.Round(lat*1e8) / 1e8}
			}
			x, y = x+east-backEast, y+north-backNorth
		}
		return nowhere()
	}
}
