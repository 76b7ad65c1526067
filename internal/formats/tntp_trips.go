package formats

import (
	"math"
	"strings"

	"wardrop/internal/network"
)

// readTrips reads blocks of "Origin 1" and "2 : 100.0; 3 : 50.0;".
func (b *builder) readTrips(f *tntpFile) error {
	d := b.newDemand(f.file, strings.Count(f.body, ":"))
	s := tripScanner{text: f.body, line: f.bodyLine}
	origin, total := int32(-1), 0.0
	for word := s.word(); word != ""; word = s.word() {
		if word[0] > '9' && isOrigin(word) {
			if word = word[len("origin"):]; word == "" {
				s.colon()
				word = s.word()
			}
			origin, _ = d.ids.add(wholeNumber(word))
			continue
		}
		if origin < 0 {
			return errAt(f.file, s.line, "%q comes before the first Origin line", clip(word))
		}
		line := s.line
		if !s.colon() {
			return errAt(f.file, line, "expected \"destination : trips;\" at %q", clip(word))
		}
		value := s.word()
		trips, ok := plainNumber(value)
		if !ok {
			if trips, ok = b.tripsWithComma(value); !ok {
				return errAt(f.file, line, "the trips to %s are %q, which is not a number, or not one with a clear decimal mark", clip(word), clip(value))
			}
		}
		destination, known := d.ids.find(word)
		if !known {
			destination, _ = d.ids.add(wholeNumber(word))
		}
		if err := d.add(origin, destination, trips, line); err != nil {
			return err
		}
		f.file.Rows++
		total += trips
	}
	declared, ok, err := f.declared("TOTAL OD FLOW", math.MaxFloat64)
	if ok && math.Abs(declared-total) > 1e-4*declared+0.5 {
		b.report.warnf(nil, "%s: <TOTAL OD FLOW> is %.10g but its %s add up to %.10g; the file may have been cut short",
			f.file.Name, declared, network.Count(f.file.Rows, "pair"), total)
	}
	return err
}

func (b *builder) tripsWithComma(s string) (float64, bool) {
	withPoint, pointOK := readNumber(s, '.')
	withComma, commaOK := readNumber(s, ',')
	if pointOK && (!commaOK || b.opts.Decimal == "point") {
		return withPoint, true
	}
	return withComma, commaOK && (!pointOK || b.opts.Decimal == "comma")
}

// tripScanner cuts a trips file into words. It is the hottest loop in reading.
type tripScanner struct {
	text      string
	pos, line int
}

// word skips blanks, semicolons and comments, and returns "" at the end.
func (s *tripScanner) word() string {
	text, i := s.text, s.pos
	for ; i < len(text); i++ {
		if c := text[i]; c == ' ' {
			continue
		} else if c == '\n' {
			s.line++
		} else if c == '~' {
			for i+1 < len(text) && text[i+1] != '\n' {
				i++
			}
		} else if c == 0xc2 && strings.HasPrefix(text[i:], "\u00a0") {
			i++
		} else if c > ' ' && c != ';' {
			break
		}
	}
	start := i
	for i < len(text) && text[i] > ' ' && text[i] != ';' && (text[i] != ':' || i == start) && (text[i] != 0xc2 || i == start) {
		i++
	}
	s.pos = i
	return text[start:i]
}

func (s *tripScanner) colon() bool {
	for s.pos < len(s.text) && (s.text[s.pos] == ' ' || s.text[s.pos] == '\t') {
		s.pos++
	}
	if s.pos == len(s.text) || s.text[s.pos] != ':' {
		return false
	}
	s.pos++
	return true
}
