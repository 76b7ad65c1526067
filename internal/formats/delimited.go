package formats

import (
	"iter"
	"strings"
)

// spaces stands for runs of blanks, as a delimiter.
const spaces = ' '

// splitter cuts delimited text into rows without allocating. It is lenient
// where encoding/csv is strict: blanks may surround a quoted cell, and a quote
// inside a bare cell is text.
type splitter struct {
	text      string
	pos, line int
	delimiter byte
	// unclosed is the line of a quote that never ends.
	unclosed int
}

// next fills r with the next row that is not empty.
func (s *splitter) next(r *row) bool {
	for s.pos < len(s.text) && s.unclosed == 0 {
		r.number, r.cells = s.line, r.cells[:0]
		start := s.pos
		for more := true; more; {
			var cell string
			cell, more = s.cell()
			if len(r.cells) <= MaxColumns && (cell != "" || s.delimiter != spaces) {
				r.cells = append(r.cells, cell)
			}
		}
		r.line = s.text[start:min(s.pos, len(s.text))]
		s.line++
		if s.delimiter == spaces {
			r.cells = dropTerminator(r.cells)
		}
		if s.unclosed == 0 && hasText(r.cells) {
			return true
		}
	}
	return false
}

func hasText(cells []string) bool {
	for _, c := range cells {
		if c != "" {
			return true
		}
	}
	return false
}

// dropTerminator removes the semicolon that ends a row of TNTP.
func dropTerminator(cells []string) []string {
	if last := len(cells) - 1; last >= 0 {
		if cells[last] = strings.TrimSuffix(cells[last], ";"); cells[last] == "" {
			return cells[:last]
		}
	}
	return cells
}

// cell returns the next cell, and whether its row goes on.
func (s *splitter) cell() (cell string, more bool) {
	text, i, delimiter := s.text, s.pos, s.delimiter
	for i < len(text) && (text[i] == ' ' || text[i] == '\t' && delimiter != '\t') {
		i++
	}
	quoted := ""
	if i < len(text) && text[i] == '"' {
		quoted, i = s.quoted(i + 1)
	}
	start, alias := i, delimiter
	if delimiter == spaces {
		alias = '\t'
	}
	for i < len(text) && text[i] != delimiter && text[i] != '\n' && text[i] != alias {
		i++
	}
	cell, s.pos = text[start:i], i+1
	if quoted != "" {
		cell = quoted + cell
	} else if len(cell) > 2 && cell[0] == '=' && cell[1] == '"' && strings.IndexByte(cell[2:], '"') == len(cell)-3 {
		cell = cell[2 : len(cell)-1] // ="007" is how exports keep a spreadsheet off their ids
	}
	return trim(cell), i < len(text) && text[i] != '\n'
}

// quoted returns the text up to the closing quote, and the position after it.
func (s *splitter) quoted(start int) (string, int) {
	for i := start; ; i++ {
		n := strings.IndexByte(s.text[i:], '"')
		if n < 0 {
			s.unclosed = s.line
			return "", len(s.text)
		}
		if i += n + 1; i == len(s.text) || s.text[i] != '"' {
			inner := s.text[start : i-1]
			s.line += strings.Count(inner, "\n")
			return strings.ReplaceAll(inner, `""`, `"`), i
		}
	}
}

// rows yields what is left of the text, and tells t of an unclosed quote.
func (s splitter) rows(t *table) iter.Seq[*row] {
	return func(yield func(*row) bool) {
		s := s
		var r row
		for s.next(&r) {
			if !yield(&r) {
				return
			}
		}
		if s.unclosed > 0 {
			t.failf(&row{number: s.unclosed}, "a quote opens here and never closes")
		}
	}
}

// openDelimited finds the delimiter under which the text has the best header.
func (b *builder) openDelimited(text string, file *FileReport) *table {
	delimiters, first := []byte{',', ';', '\t', '|', spaces}, 1
	if hint, rest, _ := strings.Cut(text, "\n"); len(hint) < 10 {
		if hint = strings.Trim(hint, `"`); len(hint) == 5 && strings.EqualFold(hint[:4], "sep=") {
			delimiters, text, first = []byte{hint[4]}, rest, 2
		}
	}
	var best *table
	var bestScore int
	for _, delimiter := range delimiters {
		head := text[:min(len(text), 1<<16)]
		if best != nil && delimiter != spaces && strings.IndexByte(head, delimiter) < 0 {
			continue
		}
		t := &table{file: file, usualDecimal: '.', wordy: delimiter == spaces}
		t.rows = splitter{text: text, line: first, delimiter: delimiter}.rows(t)
		if score := b.findHeader(t); best == nil || score > bestScore {
			best, bestScore = t, score
			file.Format = formatOf(delimiter)
			if delimiter == ';' {
				t.usualDecimal, t.siblingMarks = 0, b.semicolonMarks
			} else if delimiter == ',' && strings.IndexByte(text, '"') < 0 {
				t.decimal = '.'
			}
		}
	}
	best.size = strings.Count(text, "\n") + 1
	return best
}

func formatOf(delimiter byte) string {
	switch delimiter {
	case '\t':
		return "TSV"
	case spaces:
		return "text table"
	}
	return "CSV"
}
