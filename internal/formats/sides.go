package formats

import (
	"slices"
	"strings"
)

// TransCAD and AequilibraE keep both directions of a road in one row, with pairs
// of columns such as AB_Capacity and BA_Capacity, or speed_ab and speed_ba.

// matchSides maps the AB column of each pair whose field has no other column.
func (c *columns) matchSides(header []string) {
	for ab, name := range header {
		stem, ok := withoutSide(name, "ab")
		if !ok {
			continue
		}
		m, unit, known := meaningOf(Links, stem)
		if known && m.field.numeric() && !c.has(m.field) && otherSide(header, ab) >= 0 {
			c.assign(ab, m.field)
			c.units[m.field] = unitOf(m.field, unit)
		}
	}
}

func withoutSide(name, side string) (stem string, ok bool) {
	name = strings.ToLower(name)
	if stem, ok = strings.CutPrefix(name, side); !ok {
		stem, ok = strings.CutSuffix(name, side)
	}
	return strings.Trim(stem, "_ -"), ok
}

// otherSide returns the BA column that goes with an AB column, or -1.
func otherSide(header []string, ab int) int {
	stem, ok := withoutSide(header[ab], "ab")
	return slices.IndexFunc(header, func(name string) bool {
		other, isBA := withoutSide(name, "ba")
		return ok && isBA && other == stem
	})
}

// pairSides finds the BA column of each AB column that is read.
func (t *table) pairSides() {
	t.sides = nil
	for ab, f := range t.fields {
		if f.numeric() {
			if ba := otherSide(t.header, ab); ba >= 0 && t.fields[ba] == noField {
				t.sides = append(t.sides, [2]int{ab, ba})
			}
		}
	}
}

// readSides reads a row as one link for each direction that it allows.
func (lr *linkReader) readSides(r *row) {
	t := lr.t
	turned := *r
	turned.cells = append(slices.Clone(r.cells), make([]string, max(0, len(t.header)-len(r.cells)))...)
	if r.typed != nil {
		turned.typed = append(slices.Clone(r.typed), make([]bool, len(turned.cells)-len(r.typed))...)
	}
	hasBA := false
	for _, pair := range t.sides {
		ab, ba := pair[0], pair[1]
		if turned.cells[ab] = turned.cells[ba]; r.typed != nil {
			turned.typed[ab] = turned.typed[ba]
		}
		hasBA = hasBA || !isBlank(turned.cells[ab])
	}
	turned.parts = mapped(r.parts, slices.Clone)
	w := lr.way(r)
	if !t.hasAny(fieldOneWay, fieldTwoWay, fieldDirected) && hasBA {
		w = bothWays
	}
	first := len(lr.net.Links)
	if w != backward {
		lr.readRow(r, forward, "")
	}
	if w == backward {
		lr.readRow(&turned, backward, "")
	} else if w != forward && hasBA && len(lr.net.Links) > first {
		lr.readRow(&turned, backward, lr.net.Links[first].ID)
	}
}
