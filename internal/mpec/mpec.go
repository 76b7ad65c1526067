// Package mpec holds the complementarity problems of five papers, and their
// methods. docs/methods.md gives each formulation and each departure from its paper.
//
//   - "The thesis": Nguyen, DCA based Approaches for Mathematical Programs with
//     Equilibrium Constraints (2018), chapter 2.
//   - Jara-Moroni, Pang and Wächter, A Study of the Difference-of-Convex Approach
//     for Solving Linear Programs with Complementarity Constraints (2016).
//   - Maréchal and Correa, A DC (Difference of Convex Functions) Approach of the MPECs.
//   - Muu, Tran Dinh, Le Thi and Pham Dinh, A New Decomposition Algorithm for Globally
//     Solving Mathematical Programs with Affine Equilibrium Constraints (2012).
//   - Abdallah, Haddou and Migot, A Sub-Additive DC Approach to the
//     Complementarity Problem (2019).
package mpec

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/dca"
)

// Kind names a class of problem. Its text is the "kind" of a problem file.
type Kind string

// The kinds.
const (
	KindQPLCC   Kind = "qplcc"
	KindLPCC    Kind = "lpcc"
	KindEiCP    Kind = "eicp"
	KindLCP     Kind = "lcp"
	KindAVE     Kind = "ave"
	KindNCP     Kind = "ncp"
	KindCournot Kind = "nash-cournot"
)

// Problem is a *[QPLCC], *[EiCP], *[LCP], *[AVE], *[NCP] or *[Cournot], as [Read]
// and the generators return them.
type Problem interface {
	Kind() Kind
	// Size says how large the problem is, in words.
	Size() string
}

// Options steer a run. Zero means the default.
type Options struct {
	Method string
	// Seed seeds the further starts that a default method may try.
	Seed int
	// Penalty is the first value of the penalty parameter, and PenaltyFactor multiplies it at each rise.
	Penalty, PenaltyFactor float64
	// Gap ends a branch and bound: objective - bound ≤ Gap (|objective| + 1).
	Gap float64
}

// The statuses that a run can end with, besides those of package dca.
const (
	// Infeasible and Unbounded are proven.
	Infeasible dca.Status = "infeasible"
	Unbounded  dca.Status = "unbounded"
	// PenaltyLimit runs came to rest, at the highest penalty, at a point that is not complementary.
	PenaltyLimit dca.Status = "penalty_limit"
)

// Tolerance is the largest residual and infeasibility of a feasible point.
const Tolerance = 1e-6

// Point is an iterate, with figures computed afresh from the problem's own data.
type Point struct {
	// Objective is the merit function, for a problem that only asks for a solution.
	Objective float64 `json:"objective"`
	// Residual is the largest |min(a, b)| over the complementary pairs (a, b).
	Residual float64 `json:"complementarity_residual"`
	// Infeasibility is the largest violation of any other constraint.
	Infeasibility float64 `json:"infeasibility"`

	Eigenvalue *float64  `json:"eigenvalue,omitempty"`
	X          []float64 `json:"x,omitempty"`
	Y          []float64 `json:"y,omitempty"`
	W          []float64 `json:"w,omitempty"`

	// left and right are the two sides of the complementary pairs.
	left, right []float64
}

func (p *Point) violation() float64 { return max(p.Residual, p.Infeasibility) }

func (p *Point) feasible() bool { return p.violation() <= Tolerance }

func (p *Point) finite() bool {
	sum := p.Objective + p.violation()
	for _, v := range [][]float64{p.X, p.Y, p.W, p.left, p.right} {
		sum += floats.Norm(v, 1)
	}
	return math.Abs(sum) < math.Inf(1)
}

// Result is the best point that a run found, and how it got there.
type Result struct {
	Kind   Kind       `json:"kind"`
	Size   string     `json:"size"`
	Method string     `json:"method"`
	Status dca.Status `json:"status"`
	// Feasible says that the point meets every constraint to within [Tolerance].
	Feasible     bool         `json:"feasible"`
	Stationarity Stationarity `json:"stationarity"`
	// LowerBound is proven, and BoundGap is (objective - bound) / (|objective| + 1).
	LowerBound *float64 `json:"lower_bound,omitempty"`
	BoundGap   *float64 `json:"bound_gap,omitempty"`
	// Iterations counts those of every stage.
	Iterations int     `json:"iterations"`
	Seconds    float64 `json:"seconds"`
	Point
	Stages []Stage `json:"stages"`
	// Trace holds the iterates that led to the point, thinned if they were many.
	Trace []Iterate `json:"trace,omitempty"`
}

// Stage is one loop of a run, and where it ended.
type Stage struct {
	Name       string     `json:"name"`
	Status     dca.Status `json:"status"`
	Iterations int        `json:"iterations"`
	Objective  float64    `json:"objective"`
	Residual   float64    `json:"complementarity_residual"`
}

// Iterate is a point in brief.
type Iterate struct {
	Iteration     int      `json:"iteration"`
	Stage         string   `json:"stage"`
	Objective     float64  `json:"objective"`
	Residual      float64  `json:"complementarity_residual"`
	Infeasibility float64  `json:"infeasibility"`
	Penalty       float64  `json:"penalty,omitempty"`
	LowerBound    *float64 `json:"lower_bound,omitempty"`
	Eigenvalue    *float64 `json:"eigenvalue,omitempty"`
	// Pairs holds the complementary pairs, or an even sample of them.
	Pairs [][2]float64 `json:"pairs"`
}

// Solve runs a method. When the context ends it returns the best point so far,
// with a status that says so. progress may be nil.
func Solve(ctx context.Context, p Problem, options Options, progress func(Iterate)) (*Result, error) {
	method, err := findMethod(p.Kind(), options.Method)
	if err != nil {
		return nil, err
	}
	began := time.Now()
	r := &run{
		ctx: ctx, Options: options, progress: progress, random: rand.New(rand.NewPCG(uint64(options.Seed), 0)),
		result: Result{Kind: p.Kind(), Size: p.Size(), Method: method.Name},
	}
	if err := method.solve(r, p); err != nil {
		return nil, err
	}
	result := r.conclude()
	result.Seconds = time.Since(began).Seconds()
	return result, nil
}
