package epsg

import (
	"math"
	"testing"
)

// The projected coordinates are GDAL's (gdaltransform) for these places.
func TestAgreesWithGDAL(t *testing.T) {
	for _, c := range []struct {
		code           int
		x, y, lon, lat float64
	}{
		{3735, 1525042.583, 1001995.484, -84.1, 40.74},
		{26771, 691544.079, 1899605.416, -87.63, 41.88},
		{27700, 530591.166, 179571.065, -0.12, 51.5},
		{3067, 385700.421, 6672126.743, 24.94, 60.17},
		{3067, 196411.651, 6999770.844, 21, 63},
		{31467, 3513304.182, 5404737.975, 9.18, 48.78},
		{2154, 652301.565, 6861302.726, 2.35, 48.85},
		{32633, 303160.810, 5820605.542, 12.1, 52.5},
		{25832, 798609.521, 5825756.242, 13.4, 52.5},
		{28356, 539329.189, 6902733.177, 153.4, -28},
		{2193, 1756911.945, 5920321.818, 174.76, -36.85},
		{2263, 989791.457, 212522.519, -73.98, 40.75},
		{5070, -56268.969, 2289903.432, -96.7, 43.6},
		{3035, 4794075.836, 2807806.423, 16.37, 48.2},
		{3857, 15551332.864, 4259419.966, 139.7, 35.7},
		{31370, 148679.447, 171066.810, 4.35, 50.85},
		{3111, 2496477.841, 2410111.874, 144.96, -37.81},
		{3577, 1760115.358, -3828753.558, 151.2, -33.87},
		{6677, -12065.989, -33275.346, 139.7, 35.7},
		{4269, -84.1, 40.74, -84.1, 40.74},
		{LonLat, 24.94, 60.17, 24.94, 60.17},
	} {
		transform, ok := From(c.code)
		if !ok {
			t.Fatalf("EPSG:%d is unknown", c.code)
		}
		p := transform([2]float64{c.x, c.y})
		if metres := 111e3 * math.Hypot((p[0]-c.lon)*math.Cos(c.lat*math.Pi/180), p[1]-c.lat); !(metres < 1) {
			t.Errorf("EPSG:%d gives %v, %.1f m from (%v, %v)", c.code, p, metres, c.lon, c.lat)
		}
	}
}

func TestUnknownCodesAndPointsOffTheGlobe(t *testing.T) {
	for _, code := range []int{0, -1, 373, 99999} {
		if _, ok := From(code); ok {
			t.Errorf("EPSG:%d is known", code)
		}
	}
	utm, _ := From(32633)
	if p := utm([2]float64{9e9, 9e9}); !math.IsNaN(p[0]) {
		t.Errorf("a point far outside the zone gives %v", p)
	}
}
