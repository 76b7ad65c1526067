package mpec

import (
	"slices"

	"wardrop/internal/convex"
	"wardrop/internal/dca"
)

func product(y, w float64) float64 { return y * w }

// split is a DC decomposition of y w, by its convex part ½ square (y² + w²) + cross y w.
type split struct{ square, cross float64 }

var (
	// bl1 is (18), with γ = 1.01.
	bl1 = split{square: 1.01, cross: 1}
	// bl2 is (20): ¼ (y + w)² - ¼ (y - w)².
	bl2 = split{square: 0.5, cross: 0.5}
)

// bilinear is the method BL1 or BL2 of Jara-Moroni, Pang and Wächter (section
// 4.2): DCA on f + t y·w.
//
// Enhanced (Algorithm 2), a side that reaches zero is fixed there and its pair
// loses its penalty, until its multiplier says that it should leave.
func bilinear(d split, enhanced bool) penaltyMethod {
	return func(s *search, name string) error {
		fixed := make([]bool, len(s.z))
		return s.stage(name, jaraStop, func(int) (dca.Step, error) {
			before := s.penalised(product)
			solution, _, err := s.advance(func() *convex.Problem { // (19), (21) or (28)
				sub := s.subproblem(s.z)
				for i := range s.pairs {
					y, w, t := s.y+i, s.w+i, s.t
					for _, j := range []int{y, w} {
						if fixed[j] {
							sub.Upper[j], t = 0, 0
						}
					}
					sub.Quadratic = append(sub.Quadratic, convex.Entry{Row: y, Col: y, Value: t * d.square},
						convex.Entry{Row: w, Col: w, Value: t * d.square}, convex.Entry{Row: y, Col: w, Value: t * d.cross})
					sub.Cost[y] -= t * (d.square*s.z[y] + (d.cross-1)*s.z[w])
					sub.Cost[w] -= t * (d.square*s.z[w] + (d.cross-1)*s.z[y])
				}
				return sub
			})
			if err != nil {
				return dca.Step{}, err
			}
			for i := 0; enhanced && i < s.pairs; i++ { // Step 7
				for _, pair := range [][2]int{{s.y + i, s.w + i}, {s.w + i, s.y + i}} {
					if j, other := pair[0], pair[1]; fixed[j] {
						fixed[j] = solution.Reduced[j]+s.t*s.z[other] >= -jaraTolerance
					} else {
						fixed[j] = s.z[j] <= zero/100
					}
				}
			}
			return s.jaraStep(before, s.penalised(product))
		})
	}
}

// withoutW is the method B-w (section 4.3): DCA on f + t yᵀ(Nx + My + q), whose
// Hessian D is made convex by adding γ/2 |(x, y)|² (24).
func withoutW(p *QPLCC) penaltyMethod {
	n, m := len(p.CostX), len(p.Q)
	d := newMatrix(n+m, n+m, slices.Concat(p.N.entries(2, n, 0), p.M.entries(2, n, n))).symmetric()
	gamma := d.concavity() + 0.01
	return func(s *search, name string) error {
		return s.stage(name, jaraStop, func(int) (dca.Step, error) {
			before := s.penalised(product)
			_, _, err := s.advance(func() *convex.Problem { // (25)
				sub := s.subproblem(s.z)
				sub.Quadratic = slices.Concat(sub.Quadratic, d.triangle(s.t), diagonal(n+m, s.t*gamma))
				for j, v := range s.z[:n+m] {
					if sub.Cost[j] -= s.t * gamma * v; j >= n {
						sub.Cost[j] += s.t * p.Q[j-n]
					}
				}
				return sub
			})
			if err != nil {
				return dca.Step{}, err
			}
			return s.jaraStep(before, s.penalised(product))
		})
	}
}
