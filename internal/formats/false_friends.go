package formats

import (
	"slices"
	"strings"

	"wardrop/internal/network"
)

// A column of links may have a field's name and another meaning: a direction of
// "northbound", a time of "07:00", or OpenStreetMap's power=line and source=survey.
// Its values give it away, and it is then only carried to the export.

const featuresSampled = 2000

func (b *builder) dropFalseFriends(t *table, samples [][]string) {
	chosen := func(column int) bool {
		return slices.ContainsFunc(b.opts.Columns, func(c ColumnChoice) bool { return strings.EqualFold(c.Column, t.header[column]) })
	}
	from, to := t.at[fieldFrom]-1, t.at[fieldTo]-1
	drawn := t.features || t.has(fieldGeometry)
	vague := from >= 0 && to >= 0 && !chosen(from) && !chosen(to) && !strings.Contains(strings.ToLower(t.header[from]), "node")
	if drawn && vague && !t.endsFitLines() {
		b.report.warnf(nil, "%s: its columns %s and %s do not name the places where its lines meet, so they were not read as from and to",
			t.file.Name, clip(t.header[from]), clip(t.header[to]))
		t.assign(from, noField)
		t.assign(to, noField)
	}
	bare := t.features && (!t.has(fieldFrom) || !t.has(fieldTo))
	if bare {
		samples = t.samples(featuresSampled) // since few features may have a property
	}
	for i, f := range t.fields {
		key, _ := columnKey(t.header[i])
		fits := func(string) bool { return true }
		switch {
		case bare && (f == fieldFrom || f == fieldTo):
			fits = func(string) bool { return false }
		case f == fieldOneWay && (key == "dir" || key == "direction"):
			fits = func(s string) bool { _, ok := readOneWay(s, true); return ok && !strings.EqualFold(s, "N") }
		case f == fieldTime && key == "time", f == fieldB && key == "alpha", f == fieldPower && (key == "beta" || bare):
			fits = isNumber
		}
		if len(samples[i]) > 0 && !slices.ContainsFunc(samples[i], fits) && !chosen(i) {
			t.assign(i, noField)
		}
	}
}

// endsFitLines reports whether most lines have a from and a to, and most lines
// that share one of those ids have an end in about the same place. Names of cross
// streets and ranges of house numbers do not.
func (t *table) endsFitLines() bool {
	type line struct {
		ends   [2]network.Point
		length float64
	}
	first := map[string]line{}
	var lines, unnamed, shared, apart int
	for r := range t.rows {
		parts := r.parts
		if parts == nil {
			parts, _ = readWKT(t.cell(r, fieldGeometry))
		}
		shape := slices.Concat(parts...)
		if len(shape) < 2 {
			continue
		}
		this := line{[2]network.Point{shape[0], shape[len(shape)-1]}, planarLength(shape)}
		for _, id := range []string{t.cell(r, fieldFrom), t.cell(r, fieldTo)} {
			other, seen := first[id]
			switch {
			case id == "":
				unnamed++
			case !seen:
				first[id] = this
			default:
				shared++
				if gapBetween(this.ends, other.ends) > max(this.length, other.length)/2 {
					apart++
				}
			}
		}
		if lines++; lines == featuresSampled {
			break
		}
	}
	return unnamed <= lines && 3*apart <= shared
}

func gapBetween(p, q [2]network.Point) float64 {
	return min(planarDistance(p[0], q[0]), planarDistance(p[0], q[1]), planarDistance(p[1], q[0]), planarDistance(p[1], q[1]))
}
