package formats

import (
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// table is the one reader of rows, whatever file they came from. Its methods
// keep the first error, so that a record is read as a list of assignments and
// checked once.
type table struct {
	file   *FileReport
	header []string
	// rows can be ranged over again. It reuses one row, whose cells are trimmed
	// and share the file's memory.
	rows iter.Seq[*row]
	// size is an upper bound on the number of rows, for allocation.
	size int

	columns
	// decimal is the decimal mark, or 0 until a cell needs it to be known.
	decimal byte
	// usualDecimal is assumed where no cell tells. It is 0 where that is unsafe.
	usualDecimal byte
	// siblingMarks, if set, tells the decimal marks of the files that were saved like this one.
	siblingMarks func() (points, commas bool)
	// assumed is a number whose mark nothing settled.
	assumed string
	// idsHaveFractions says that 1.0 is a label like 1.1, not a way to write 1.
	idsHaveFractions func() bool
	// verbatim tables were written by Wardrop: names are exact and ids untouched.
	verbatim bool
	// features are GeoJSON's: every row is data, and no text is guarded.
	features bool
	// wordy tables are split at blanks, so that any sentence looks like a row.
	wordy bool
	// hashed counts the rows of data that start with #.
	hashed int
	// short counts the rows that end before the header does.
	short, firstShort int
	// totals is the number of a row of sums: 0 until it is looked for, and -1 for none.
	totals int
	// rounded is an id that a spreadsheet seems to have cut short.
	rounded string
	// sparse rows end at their last filled cell, and may have notes beside them.
	sparse bool
	err    error
}

type row struct {
	number int
	cells  []string
	// line is the text that a delimited row was cut from.
	line string
	// typed tells by cell a number or other value from a string. It is nil in text files.
	typed []bool
	// parts holds a feature's lines, or its one point.
	parts [][]network.Point
}

func (r *row) isTyped(column int) bool { return r.typed != nil && r.typed[column] }

func (t *table) failf(r *row, format string, args ...any) {
	if t.err == nil {
		t.err = errAt(t.file, r.number, format, args...)
	}
}

func errAt(file *FileReport, row int, format string, args ...any) error {
	return fault.Invalidf("%s, %s %d: %s", file.Name, file.RowLabel, row, fmt.Sprintf(format, args...))
}

// records yields the rows that hold data, until there is an error. Notes,
// totals and repeats of the header are reported as left out.
func (t *table) records() iter.Seq[*row] {
	return func(yield func(*row) bool) {
		for r := range t.rows {
			t.file.Rows++
			if reason := t.notData(r); reason != "" {
				t.file.leaveOut(r.number, reason)
				continue
			}
			if !t.sparse && len(r.cells) > len(t.header) && filledCells(r.cells[len(t.header):]) > 0 {
				t.failf(r, "the row has %d cells but the header has %d; a comma inside a number or a name must be in quotes",
					len(r.cells), len(t.header))
			}
			if !t.sparse && len(r.cells) < len(t.header) && filledCells(t.header[len(r.cells):]) > 0 {
				t.short, t.firstShort = t.short+1, cmp.Or(t.firstShort, r.number)
			}
			if t.err != nil || !yield(r) || t.err != nil {
				return
			}
		}
	}
}

func (t *table) notData(r *row) string {
	if t.features || len(r.cells) == 0 || r.cells[0] != "" && r.cells[0][0]-'0' <= 9 {
		return ""
	}
	if len(r.cells) >= len(t.header) && slices.EqualFunc(r.cells[:len(t.header)], t.header, strings.EqualFold) {
		return "a repeat of the header"
	}
	first := r.cells[slices.IndexFunc(r.cells, func(c string) bool { return c != "" })]
	keysMissing := slices.ContainsFunc(t.keys, func(f field) bool { return t.cell(r, f) == "" })
	switch {
	case isTotal(first) && (keysMissing || r.number == t.rowOfTotals() || t.file.Role == Matrix || t.file.Role == Nodes && t.cell(r, fieldID) == first && t.cell(r, fieldThrough) == ""):
		return "a row of totals"
	case t.file.Rows == 1 && t.file.Role != Settings && isUnitsRow(r.cells):
		return "a row of units"
	case first[0] == '#' && (keysMissing || first == "#" || filledCells(r.cells) == 1 || strings.HasPrefix(first, "# ") && len(r.cells) != len(t.header)):
		return "a comment"
	case filledCells(r.cells) == 1 && len(t.header) > 1 && !isNumber(first) && (keysMissing || len(strings.Fields(first)) > 2 || strings.Trim(first, "`-=_*") == ""):
		return "a note, not data"
	case first[0] == '#':
		t.hashed++
	}
	return ""
}

// rowOfTotals finds the row labelled as a total in which most numbers are the sums
// of their columns. A spreadsheet's AutoSum adds up ids too, so the row looks whole.
func (t *table) rowOfTotals() int {
	if t.totals != 0 {
		return t.totals
	}
	t.totals = -1
	sums, above := make([]float64, len(t.fields)), 0
	for r := range t.rows {
		labelled := slices.ContainsFunc(r.cells[:min(len(r.cells), 2)], func(c string) bool { return !allDigits(c) && isTotal(c) })
		balance := 0
		for i, cell := range r.cells[:min(len(r.cells), len(sums))] {
			v, ok := readNumber(cell, '.')
			if !ok {
				v, _ = readNumber(cell, ',')
			}
			if v <= 0 {
				continue
			}
			if balance--; math.Abs(v-sums[i]) <= 1e-6*v {
				balance += 2
			}
			sums[i] += v
		}
		if above++; labelled && balance > 0 && above > 2 && !t.namesAnEnd(r) {
			t.totals = r.number
			break
		}
	}
	return t.totals
}

// namesAnEnd reports whether a row names a node or a zone in words, as no sum does.
func (t *table) namesAnEnd(r *row) bool {
	return slices.ContainsFunc([]field{fieldFrom, fieldTo, fieldOrigin, fieldDestination}, func(f field) bool {
		id := t.cell(r, f)
		return !isBlank(id) && !isNumber(id) && !isTotal(id)
	})
}

// isUnitsRow tells the row that some tables have below their header.
func isUnitsRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(c string) bool {
		isUnit := slices.ContainsFunc(unitFields, func(f field) bool { return unitOf(f, strings.Trim(c, "()[]")) != "" })
		return !isBlank(c) && c[0] != '(' && c[0] != '[' && !isUnit
	})
}

func isTotal(s string) bool {
	switch key, _ := columnKey(s); key {
	case "total", "totals", "grandtotal", "sum", "rowtotal", "columntotal", "rowsum", "summe", "gesamt":
		return true
	}
	return false
}

func filledCells(cells []string) int {
	n := 0
	for _, c := range cells {
		if c != "" {
			n++
		}
	}
	return n
}

// cell returns a field's text as it stands, or "" where it has no column.
func (t *table) cell(r *row, f field) string {
	if i := t.at[f] - 1; i >= 0 && i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// text returns a field's text, as a copy that may be kept.
func (t *table) text(r *row, f field) string {
	s := t.cell(r, f)
	if !t.features {
		s = unguard(s)
	}
	if s == "(null)" && !t.verbatim {
		return ""
	}
	return strings.Clone(s)
}

// id returns a field as an id. It shares the file's memory.
func (t *table) id(r *row, f field) string { return t.asID(t.cell(r, f)) }

func (t *table) asID(s string) string {
	if t.verbatim || allDigits(s) {
		return s
	}
	if !t.features {
		if text, isText := strings.CutPrefix(s, "'"); isText && wholeNumber(text) != text {
			return text
		}
		s = unguard(s)
	}
	if whole := wholeNumber(s); whole != s && !t.idsHaveFractions() {
		return whole
	}
	if t.rounded == "" && strings.Contains(s, "E+") && isNumber(s) {
		t.rounded = clip(s)
	}
	// Systems differ in how they compose letters with accents.
	return norm.NFC.String(s)
}

// reportDoubts tells of what was read in the likelier of two ways.
func (t *table) reportDoubts(report *Report) {
	if t.assumed != "" && t.file.Format == formatOf('\t') {
		report.warnf(&Fix{Label: "Read points as thousands", Option: "decimal", Value: "comma"},
			"%s: in numbers such as %s the point was read as a decimal mark", t.file.Name, t.assumed)
	}
	if t.short > 0 && t.short < t.file.Rows {
		report.warnf(nil, "%s: %s with fewer cells than the header, from %s %d on; the missing cells were taken to be the last ones",
			t.file.Name, network.Count(t.short, "row"), t.file.RowLabel, t.firstShort)
	}
	if t.rounded != "" {
		report.warnf(nil, "%s: ids such as %s look like long numbers that a spreadsheet has rounded, so different ones may have become the same", t.file.Name, t.rounded)
	}
	if t.file.Rows == 0 && t.file.Role != Links {
		report.warnf(nil, "%s has a header but no rows", t.file.Name)
	}
	if t.hashed > 0 && t.hashed < t.file.Rows {
		report.warnf(nil, "%s: %s starting with # read as data; delete any that you meant to leave out", t.file.Name, network.Count(t.hashed, "full row"))
	}
}

// describe names a column for a message.
func (t *table) describe(column int) string {
	name := clip(t.header[column])
	switch f := t.fields[column]; {
	case t.file.Role == Matrix:
		return "the cell for destination " + name
	case f != noField && fieldNames[f] != name:
		return fmt.Sprintf("%s (column %s)", fieldNames[f], name)
	}
	return name
}

// flag returns a field's truth, or otherwise where the cell is empty.
func (t *table) flag(r *row, f field, otherwise bool) bool {
	s := t.cell(r, f)
	if isBlank(s) {
		return otherwise
	}
	value, ok := readFlag(s)
	if !ok {
		t.failf(r, "%s is %q; it must be true or false", t.describe(t.at[f]-1), clip(s))
	}
	return value
}

// extra returns the cells of the columns that are carried to the export.
func (t *table) extra(r *row) network.Extra {
	var extra network.Extra
	for _, i := range t.carried {
		if i >= len(r.cells) || r.cells[i] == "" {
			continue
		}
		if extra == nil {
			extra = make(network.Extra, len(t.carried))
		}
		extra[t.header[i]] = t.value(r, i)
	}
	return extra
}

// value types a carried cell. Codes such as 007, and numbers too long for a
// float64, stay text.
func (t *table) value(r *row, column int) any {
	s := r.cells[column]
	if r.typed != nil && !r.typed[column] {
		if !t.features {
			s = unguard(s)
		}
		return strings.Clone(s)
	}
	digits := strings.TrimPrefix(s, "-")
	isCode := len(digits) > 1 && digits[0] == '0' && digits[1]-'0' <= 9 || allDigits(digits) && len(digits) > 15
	if isCode {
		return strings.Clone(s)
	}
	if v, ok := plainNumber(s); ok && s[0] != '+' && (r.typed != nil || allDigits(digits) || strings.ContainsAny(digits, ".-+")) {
		return v
	}
	if t.features {
		var v any
		if json.Unmarshal([]byte(s), &v) == nil {
			return v
		}
	}
	if t.usualDecimal != '.' && strings.Count(s, ",") == 1 {
		if _, grouped := readNumber(s, '.'); !grouped || t.decimal == ',' {
			if v, ok := readNumber(s, ','); ok {
				return v
			}
		}
	}
	return strings.Clone(unguard(s))
}
