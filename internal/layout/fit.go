package layout

import (
	"math"
	"math/cmplx"

	"wardrop/internal/network"
)

// Points are complex numbers here, so that turning and scaling is a product.
func toComplex(p point) complex128 { return complex(p[0], p[1]) }
func toPoint(z complex128) point   { return point{real(z), imag(z)} }

// orient lays a drawing's long axis level, with its sources, or else its first
// node, on the left.
func (g *graph) orient(at []point, net *network.Network) {
	var centre, spread complex128
	for _, p := range at {
		centre += toComplex(p) / complex(float64(len(at)), 0)
	}
	for _, p := range at {
		spread += (toComplex(p) - centre) * (toComplex(p) - centre)
	}
	turn := cmplx.Rect(1, -cmplx.Phase(spread)/2)
	eastward := 1e-6 * (centre - toComplex(at[0]))
	for i, v := range g.nodes {
		switch net.Nodes[v].Role {
		case network.Source:
			eastward -= toComplex(at[i]) - centre
		case network.Sink:
			eastward += toComplex(at[i]) - centre
		}
	}
	if real(eastward*turn) < 0 {
		turn = -turn
	}
	for i, p := range at {
		at[i] = toPoint((toComplex(p) - centre) * turn)
	}
}

// drawAround draws a part of which some nodes are placed. It fits a free
// drawing to them as a whole, then spreads what misfit remains smoothly over
// the other nodes. known and placed are indexed as the network's nodes.
func (g *graph) drawAround(known []point, placed []bool, unit float64) []point {
	at := make([]point, g.size())
	var anchors, loose []int
	for i, v := range g.nodes {
		if at[i] = known[v]; placed[v] {
			anchors = append(anchors, i)
		} else {
			loose = append(loose, i)
		}
	}
	if len(loose) == 0 {
		return at
	}
	fitted := fit(g.draw(), at, anchors, unit)
	misfit := make([]complex128, g.size())
	for _, i := range anchors {
		misfit[i] = toComplex(at[i]) - fitted[i]
	}
	for range max(50, min(2000, sweepTerms/len(loose))) {
		for _, i := range loose {
			var sum complex128
			for _, w := range g.neighbours(i) {
				sum += misfit[w]
			}
			share := 1 / float64(len(g.neighbours(i)))
			misfit[i] = complex(share*real(sum), share*imag(sum))
		}
	}
	for _, i := range loose {
		at[i] = toPoint(fitted[i] + misfit[i])
	}
	return at
}

// fit moves, turns, scales and perhaps mirrors a drawing so that its anchors
// come nearest to their targets. Where they do not fix a scale, it is unit.
func fit(drawn, target []point, anchors []int, unit float64) []complex128 {
	var from, to complex128
	for _, i := range anchors {
		from += toComplex(drawn[i]) / complex(float64(len(anchors)), 0)
		to += toComplex(target[i]) / complex(float64(len(anchors)), 0)
	}
	var direct, mirrored complex128
	var drawnSize, targetSize float64
	for _, i := range anchors {
		a, b := toComplex(drawn[i])-from, toComplex(target[i])-to
		direct, mirrored = direct+b*cmplx.Conj(a), mirrored+b*a
		drawnSize, targetSize = drawnSize+cmplx.Abs(a), targetSize+cmplx.Abs(b)
	}
	mirror := cmplx.Abs(mirrored) > cmplx.Abs(direct)*(1+1e-9)
	if mirror {
		direct = mirrored
	}
	if scale := targetSize / drawnSize; scale > 1e-6*unit && !math.IsInf(scale, 1) {
		unit = scale
	}
	turn := cmplx.Rect(unit, cmplx.Phase(direct))
	fitted := make([]complex128, len(drawn))
	for i, p := range drawn {
		z := toComplex(p) - from
		if mirror {
			z = cmplx.Conj(z)
		}
		fitted[i] = to + turn*z
	}
	return fitted
}
