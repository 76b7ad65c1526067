package formats

import (
	"slices"
	"strconv"
	"strings"

	"wardrop/internal/fault"
)

// isMatrix reports whether rows, the first of which would be the header, are
// an origin-destination matrix: the same zones head the rows and the columns.
func isMatrix(top []row) bool {
	if len(top) < 2 || len(top[0].cells) < 2 {
		return false
	}
	heads := map[string]bool{}
	for _, name := range top[0].cells {
		heads[labelKey(name)] = true
	}
	labels, named := map[string]bool{}, 0
	for _, r := range top[1:] {
		corner := filledFrom(top[0].cells, r.cells)
		if corner >= len(r.cells) {
			continue
		}
		label := labelKey(r.cells[corner])
		if len(labels) == 0 && !slices.ContainsFunc(r.cells[corner+1:], isNumber) && filledCells(r.cells[corner+1:]) > 1 && !isUnitsRow(r.cells) {
			return false
		}
		if !labels[label] && heads[label] {
			named++
		}
		labels[label] = true
	}
	// A blank or worded corner above numbered columns is a matrix even where
	// origins and destinations are different zones.
	corner := top[0].cells[0]
	numbered := !isNumber(corner) && !slices.ContainsFunc(top[0].cells[1:], func(c string) bool { return c != "" && !isNumber(c) && !isTotal(c) })
	return numbered && filledCells(top[0].cells[1:]) > 0 || named*2 > len(top)-1 && (!isNumber(corner) || len(top[1].cells) == len(top[0].cells)+1)
}

func labelKey(label string) string { return strings.ToLower(wholeNumber(unguard(label))) }

// filledFrom returns the first column in which either row has text.
func filledFrom(a, b []string) int {
	i := 0
	for i < len(a) && i < len(b) && a[i] == "" && b[i] == "" {
		i++
	}
	return i
}

// looksLikeMatrix applies isMatrix to a table whose header is already split off.
func (t *table) looksLikeMatrix() bool {
	return isMatrix(append([]row{{cells: t.header}}, t.top()...))
}

// isLabelledSquare reports whether the header names most rows, and the rest is numbers.
func (t *table) isLabelledSquare() bool {
	rows, named := t.top(), map[string]bool{}
	for _, r := range rows {
		if slices.ContainsFunc(r.cells[1:], func(c string) bool { return !isBlank(c) && !isNumber(c) }) {
			return false
		}
		if slices.ContainsFunc(t.header[1:], func(name string) bool { return strings.EqualFold(name, r.cells[0]) }) {
			named[r.cells[0]] = true
		}
	}
	return len(named) > 1 && 2*len(named) > len(rows)
}

// readMatrix reads origins down the first column and destinations along the header.
func (b *builder) readMatrix(t *table, d *demandSet) error {
	if !slices.ContainsFunc(t.header, func(c string) bool { return !isNumber(c) }) && t.countRows()+1 == len(t.header) && !t.labelsMatchHeader() {
		return b.readBareMatrix(t, d)
	}
	corner := 0
	for r := range t.rows {
		corner = filledFrom(t.header, r.cells)
		// R and MATLAB write no cell above the origins.
		if len(r.cells) == len(t.header)+1 && t.header[0] != "" && r.cells[len(t.header)] != "" {
			t.header, t.fields = slices.Insert(t.header, 0, ""), append(t.fields, noField)
		}
		break
	}
	destinations := make([]int32, len(t.header))
	seen := map[int32]bool{}
	for i, name := range t.header {
		if destinations[i] = -1; i > corner && name != "" && !isTotal(name) {
			if destinations[i], _ = d.ids.add(t.asID(name)); seen[destinations[i]] {
				return fault.Invalidf("%s: two columns are headed %q", t.file.Name, clip(name))
			}
			seen[destinations[i]] = true
		}
	}
	for r := range t.records() {
		if corner >= len(r.cells) || r.cells[corner] == "" {
			t.failf(r, "the row names no origin")
			break
		}
		if t.firstShort == r.number {
			t.failf(r, "the row has %d cells but the header has %d, so its trips may stand under the wrong destinations", len(r.cells), len(t.header))
			break
		}
		origin, _ := d.ids.add(t.asID(r.cells[corner]))
		for i := corner + 1; i < min(len(r.cells), len(t.header)); i++ {
			if destinations[i] >= 0 {
				d.addCell(t, r, i, origin, destinations[i])
			} else if t.header[i] == "" && r.cells[i] != "" {
				t.failf(r, "column %d has trips but names no destination", i+1)
			}
		}
	}
	// A corner such as "to\from" names the rows first.
	key, _ := columnKey(t.header[min(corner, len(t.header)-1)])
	if !b.opts.Transpose && slices.Contains([]string{"tofrom", "do", "destorig", "destorigin", "destinationorigin"}, key) {
		b.report.warnf(b.swapZones(), "%s is a matrix whose rows were read as origins, but its corner says %q", t.file.Name, t.header[corner])
	} else {
		b.report.notef(b.swapZones(), "%s is a matrix: its rows were read as %s", t.file.Name, b.rowsOfMatrix())
	}
	return t.err
}

func (b *builder) rowsOfMatrix() string {
	if b.opts.Transpose {
		return "destinations"
	}
	return "origins"
}

// swapZones offers to transpose the demand, unless that has been done.
func (b *builder) swapZones() *Fix {
	if b.opts.Transpose {
		return nil
	}
	return &Fix{Label: "Swap them", Option: "transpose", Value: true}
}

func (t *table) countRows() int {
	n := 0
	for range t.rows {
		n++
	}
	return n
}

// labelsMatchHeader tells a matrix with a number in its corner from one with no labels.
func (t *table) labelsMatchHeader() bool {
	i := 1
	for r := range t.rows {
		if i >= len(t.header) || r.cells[0] != t.header[i] || slices.Index(t.header[1:], t.header[i]) != i-1 {
			return false
		}
		i++
	}
	return true
}

// readBareMatrix reads a square of numbers as zones 1, 2, 3 and so on.
func (b *builder) readBareMatrix(t *table, d *demandSet) error {
	first, rest := row{number: 1, cells: slices.Clone(t.header)}, t.rows
	t.rows = func(yield func(*row) bool) {
		if yield(&first) {
			rest(yield)
		}
	}
	for i := range t.header {
		t.header[i] = strconv.Itoa(i + 1)
		d.ids.add(t.header[i])
	}
	var origin int32
	for r := range t.rows {
		if t.file.Rows++; len(r.cells) != len(t.header) {
			t.failf(r, "the row has %d cells, but the matrix has %d zones", len(r.cells), len(t.header))
			break
		}
		for i := range r.cells {
			d.addCell(t, r, i, origin, int32(i))
		}
		origin++
	}
	b.report.warnf(b.swapZones(), "%s is a matrix with no labels: its rows were read as %s 1 to %d", t.file.Name, b.rowsOfMatrix(), origin)
	return t.err
}

func (d *demandSet) addCell(t *table, r *row, column int, origin, destination int32) {
	trips, _ := t.numberAt(r, column)
	if trips < 0 {
		t.failf(r, "%s is negative (%g)", t.describe(column), trips)
	} else if trips > 0 && t.err == nil {
		t.err = d.add(origin, destination, trips, r.number)
	}
}
