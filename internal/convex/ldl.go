package convex

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/fault"
)

// maxFactorEntries bounds a factor's memory, at about 250 MB.
const maxFactorEntries = 16_000_000

var errTooLarge = fault.New(fault.TooLarge, "the problem is too large: its factorisation would hold more than %d million numbers", maxFactorEntries/1_000_000)

// ldl is the factorisation L D Lᵀ of a quasi-definite matrix, which exists in any
// order of elimination (Vanderbei, 1995), so the order can serve sparsity alone.
//
// Nearly all the work lies in L's last columns, which are full. They are kept as
// a dense tail, behind a head of compressed columns. Indices are positions in
// the order of elimination.
type ldl struct {
	// order gives the matrix's index at each position.
	order []int32
	// positive says which sign each pivot must have.
	positive []bool
	d        []float64
	// spoilt says that the last factorisation met a pivot of the wrong sign.
	spoilt bool

	// The head's column j has rows[start[j]:start[j+1]], ascending, from its
	// diagonal down. Its entries in the tail's rows begin at split[j].
	head         int
	start, split []int
	rows         []int32
	// users lists, for each row of the head, the earlier columns with an entry there.
	users [][]int32
	// heavy head columns fill much of the tail's rows, and are copied in front of
	// them so that one dense loop does their part too. light ones are scattered.
	heavy, light []int
	// width is the length of a row of the tail: len(heavy) plus the tail's size.
	width int

	// values holds the head's entries, then the tail by rows.
	values []float64
	// slots says where in values each entry of the matrix belongs.
	slots []int32

	work, scaled []float64
	cursor       []int
}

// newLDL analyses the symmetric matrix of order n that has entries at (rows[k],
// cols[k]). Its first positives pivots are positive, and the others negative.
func newLDL(n, positives int, rows, cols []int32) (*ldl, error) {
	f := &ldl{order: minimumDegree(adjacency(n, rows, cols, nil), maxFactorEntries), positive: make([]bool, n), d: make([]float64, n), work: make([]float64, n)}
	if len(f.order) < n {
		return nil, errTooLarge
	}
	position := make([]int32, n)
	for k, i := range f.order {
		position[i], f.positive[k] = int32(k), int(i) < positives
	}
	if err := f.analyse(adjacency(n, rows, cols, position)); err != nil {
		return nil, err
	}
	f.slots = make([]int32, len(rows))
	for k := range rows {
		a, b := position[rows[k]], position[cols[k]]
		i, j := max(a, b), int(min(a, b))
		if j < f.head {
			offset, _ := slices.BinarySearch(f.rows[f.start[j]:f.start[j+1]], i)
			f.slots[k] = int32(f.start[j] + offset)
		} else {
			f.slots[k] = int32(len(f.rows) + (int(i)-f.head)*f.width + len(f.heavy) + j - f.head)
		}
	}
	return f, nil
}

// adjacency lists each node's distinct neighbours, renumbered by position if that is given.
func adjacency(n int, rows, cols, position []int32) [][]int32 {
	ends := func(k int) (i, j int32) {
		if position != nil {
			return position[rows[k]], position[cols[k]]
		}
		return rows[k], cols[k]
	}
	lists, space, seen := make([][]int32, n), make([]int32, 2*len(rows)), make([]int32, n)
	for k := range rows {
		i, j := ends(k)
		seen[i]++
		seen[j]++
	}
	for i, size := range seen {
		lists[i], space, seen[i] = space[:0:size], space[size:], -1
	}
	for k := range rows {
		i, j := ends(k)
		lists[i], lists[j] = append(lists[i], j), append(lists[j], i)
	}
	for i, list := range lists {
		lists[i], seen[i] = list[:0], int32(i)
		for _, j := range list {
			if seen[j] != int32(i) {
				lists[i], seen[j] = append(lists[i], j), int32(i)
			}
		}
	}
	return lists
}

// analyse finds L's pattern: a column's is its own joined with its children's in
// the elimination tree. The head ends at the first column that is nearly full.
func (f *ldl) analyse(neighbours [][]int32) error {
	n := len(neighbours)
	children, mark := make([][]int32, n), make([]int32, n)
	f.start = []int{0}
	for j := int32(0); int(j) < n; j++ {
		column := []int32{j}
		gather := func(list []int32) {
			for _, i := range list {
				if i > j && mark[i] != j+1 {
					mark[i], column = j+1, append(column, i)
				}
			}
		}
		gather(neighbours[j])
		for _, c := range children[j] {
			gather(f.rows[f.start[c]:f.start[c+1]])
		}
		if 10*len(column) >= 9*(n-int(j)) {
			break
		}
		if slices.Sort(column); len(column) > 1 {
			children[column[1]] = append(children[column[1]], j)
		}
		f.rows = append(f.rows, column...)
		if f.start = append(f.start, len(f.rows)); len(f.rows) > maxFactorEntries {
			return errTooLarge
		}
	}
	f.head = len(f.start) - 1
	tail := n - f.head
	f.users, f.split, f.cursor = make([][]int32, f.head), make([]int, f.head), make([]int, f.head)
	for j := range f.head {
		p := f.start[j] + 1
		for ; p < f.start[j+1] && int(f.rows[p]) < f.head; p++ {
			f.users[f.rows[p]] = append(f.users[f.rows[p]], int32(j))
		}
		f.split[j] = p
		if count := f.start[j+1] - p; count > 8 && 2*count > tail {
			f.heavy = append(f.heavy, j)
		} else if count > 0 {
			f.light = append(f.light, j)
		}
	}
	f.width = len(f.heavy) + tail
	if len(f.rows)+tail*f.width > maxFactorEntries {
		return errTooLarge
	}
	f.values, f.scaled = make([]float64, len(f.rows)+tail*f.width), make([]float64, tailBlock*f.width)
	return nil
}

// factor takes the matrix's entries, in the order given to newLDL.
func (f *ldl) factor(ctx context.Context, entries []float64) error {
	clear(f.values)
	clear(f.work)
	f.spoilt = false
	for k, slot := range f.slots {
		f.values[slot] += entries[k]
	}
	for j := range f.head {
		if j%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		f.factorColumn(j)
	}
	f.gatherTail()
	return f.factorTail(ctx)
}

// pivot sets D at position j. One that rounding has given the wrong sign is
// replaced by a huge value, which leaves that unknown out of the step.
func (f *ldl) pivot(j int, value float64) float64 {
	const huge = 1e30
	sign := -1.0
	if f.positive[j] {
		sign = 1
	}
	if !(sign*value > 0) {
		value, f.spoilt = sign*huge, true
	}
	f.d[j] = value
	return value
}

// factorColumn subtracts the earlier columns from column j, and divides by its pivot.
func (f *ldl) factorColumn(j int) {
	work := f.work
	for _, k := range f.users[j] {
		from, to := f.cursor[k], f.start[k+1]
		f.cursor[k]++
		values := f.values[from:to]
		weight := values[0] * f.d[k]
		for p, i := range f.rows[from:to] {
			work[i] += weight * values[p]
		}
	}
	from := f.start[j]
	inverse := 1 / f.pivot(j, f.values[from]-work[j])
	for p := from + 1; p < f.start[j+1]; p++ {
		i := f.rows[p]
		f.values[p], work[i] = (f.values[p]-work[i])*inverse, 0
	}
	f.cursor[j] = from + 1
}

// tailRow returns the tail's row at position i: the heavy columns, then the tail's own.
func (f *ldl) tailRow(i int) []float64 {
	from := len(f.rows) + (i-f.head)*f.width
	return f.values[from : from+f.width]
}

func (f *ldl) gatherTail() {
	for c, j := range f.heavy {
		for p := f.split[j]; p < f.start[j+1]; p++ {
			f.values[len(f.rows)+(int(f.rows[p])-f.head)*f.width+c] = f.values[p]
		}
	}
	shift := len(f.heavy) - f.head
	for _, j := range f.light {
		rows, values := f.rows[f.split[j]:f.start[j+1]], f.values[f.split[j]:f.start[j+1]]
		for p, i := range rows {
			row, weight := f.tailRow(int(i)), values[p]*f.d[j]
			for q, k := range rows[:p+1] {
				row[int(k)+shift] -= weight * values[q]
			}
		}
	}
}

// tailBlock rows of the tail are factored together, to share each read of an earlier row.
const tailBlock = 4

// factorTail is a dense factorisation by rows. scaled holds the block's rows of L D.
func (f *ldl) factorTail(ctx context.Context) error {
	n, shift := len(f.d), len(f.heavy)-f.head
	var rows, scaled [tailBlock][]float64
	for r := range scaled {
		scaled[r] = f.scaled[r*f.width : (r+1)*f.width]
	}
	for first := f.head; first < n; first += tailBlock {
		if err := ctx.Err(); err != nil {
			return err
		}
		count := min(tailBlock, n-first)
		for r := range count {
			rows[r] = f.tailRow(first + r)
			for c, j := range f.heavy {
				scaled[r][c] = rows[r][c] * f.d[j]
			}
		}
		for j := f.head; j < first; j += 2 {
			c, below := j+shift, f.tailRow(j+1)
			sums := dot4x2(&scaled, f.tailRow(j)[:c], below)
			for r := range count {
				u := rows[r][c] - sums[0][r]
				v := rows[r][c+1] - sums[1][r] - u*below[c]
				scaled[r][c], scaled[r][c+1] = u, v
				rows[r][c], rows[r][c+1] = u/f.d[j], v/f.d[j+1]
			}
		}
		for r := range count {
			for q := range r + 1 {
				c := first + q + shift
				scaled[r][c] = rows[r][c] - floats.Dot(scaled[r][:c], rows[q][:c])
				if q == r {
					f.pivot(first+r, scaled[r][c])
				}
				rows[r][c] = scaled[r][c] / f.d[first+q]
			}
		}
	}
	return nil
}

// dot4x2 returns the dot products of x, and of y, with four rows, over x's length.
func dot4x2(rows *[tailBlock][]float64, x, y []float64) [2][tailBlock]float64 {
	a, b, c, d := rows[0][:len(x)], rows[1][:len(x)], rows[2][:len(x)], rows[3][:len(x)]
	y = y[:len(x)]
	var ax, bx, cx, dx, ay, by, cy, dy float64
	for k, u := range x {
		v := y[k]
		ax, ay = ax+a[k]*u, ay+a[k]*v
		bx, by = bx+b[k]*u, by+b[k]*v
		cx, cy = cx+c[k]*u, cy+c[k]*v
		dx, dy = dx+d[k]*u, dy+d[k]*v
	}
	return [2][tailBlock]float64{{ax, bx, cx, dx}, {ay, by, cy, dy}}
}

// solve overwrites b with the solution of L D Lᵀ x = b.
func (f *ldl) solve(b []float64) {
	x, n, offset := f.work, len(b), len(f.heavy)
	for k, i := range f.order {
		x[k] = b[i]
	}
	for j := range f.head {
		values, known := f.values[f.start[j]+1:f.start[j+1]], x[j]
		for p, i := range f.rows[f.start[j]+1 : f.start[j+1]] {
			x[i] -= values[p] * known
		}
	}
	for i := f.head; i < n; i++ {
		x[i] -= floats.Dot(f.tailRow(i)[offset:offset+i-f.head], x[f.head:i])
	}
	floats.Div(x, f.d)
	for i := n - 1; i >= f.head; i-- {
		floats.AddScaled(x[f.head:i], -x[i], f.tailRow(i)[offset:offset+i-f.head])
	}
	for j := f.head - 1; j >= 0; j-- {
		values, sum := f.values[f.start[j]+1:f.start[j+1]], x[j]
		for p, i := range f.rows[f.start[j]+1 : f.start[j+1]] {
			sum -= values[p] * x[i]
		}
		x[j] = sum
	}
	for k, i := range f.order {
		b[i] = x[k]
	}
}
