package formats

import (
	"github.com/wroge/wgs84"

	"wardrop/internal/network"
)

// transformFrom returns the conversion of an EPSG system to longitude and latitude.
func transformFrom(code int) (func(network.Point) network.Point, bool) {
	if code == lonLat {
		return func(p network.Point) network.Point { return p }, true
	}
	system := wgs84.EPSG().Code(code)
	if system == nil {
		return nil, false
	}
	transform := wgs84.Transform(system, wgs84.LonLat())
	return func(p network.Point) network.Point {
		lon, lat, _ := transform(p[0], p[1], 0)
		return network.Point{lon, lat}
	}, true
}
