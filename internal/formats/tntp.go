package formats

import (
	"math"
	"slices"
	"strings"

	"wardrop/internal/fault"
)

// tntpFile is a TNTP file split at the end of its metadata.
type tntpFile struct {
	file *FileReport
	// meta is keyed as columns are: "numberoflinks".
	meta map[string]string
	// comments are the lines marked ~ above the data, of which one may be the header.
	comments []string
	body     string
	bodyLine int
}

var tntpColumns = []string{"init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"}

// isTNTP looks at the top of a file for a metadata tag, a comment, an origin,
// or a row of words that ends in its only semicolon.
func isTNTP(start string) bool {
	for number, line := range lines(start) {
		upper := strings.ToUpper(line[:min(len(line), 20)])
		if line[0] == '~' || strings.HasPrefix(upper, "<NUMBER OF") || strings.HasPrefix(upper, "<END OF META") || strings.HasPrefix(upper, "<TOTAL OD") {
			return true
		}
		if words := strings.Fields(upper); len(words) == 2 && words[0] == "ORIGIN" && isNumber(words[1]) {
			return true
		}
		if strings.IndexByte(line, ';') == len(line)-1 && len(line) > 5 && len(line) < 1000 && line[len(line)-2] <= ' ' && len(strings.Fields(line)) > 3 {
			return true
		}
		if number > headerSearch {
			break
		}
	}
	return false
}

func splitTNTP(text string, file *FileReport) *tntpFile {
	f := &tntpFile{file: file, meta: map[string]string{}, body: text, bodyLine: 1}
	for f.body != "" {
		raw, rest, _ := strings.Cut(f.body, "\n")
		line := trim(raw)
		switch {
		case line == "":
		case line[0] == '<':
			tag, value, _ := strings.Cut(line[1:], ">")
			if key, _ := columnKey(tag); len(f.meta) < 100 {
				f.meta[key] = trim(value)
			}
		case line[0]-'0' <= 9 || isOrigin(line):
			return f
		case line[0] == '~' || len(f.meta) == 0 || keyed(headerCells(line), "initnode", "from", "tail", "node") >= 0:
			f.comments = append(f.comments[max(0, len(f.comments)-headerSearch):], strings.TrimLeft(line, "~ \t"))
		default:
			return f
		}
		f.body, f.bodyLine = rest, f.bodyLine+1
	}
	return f
}

func isOrigin(line string) bool { return len(line) >= 6 && strings.EqualFold(line[:6], "origin") }

// declared returns a number from the metadata, refusing one past its limit.
func (f *tntpFile) declared(tag string, limit float64) (value float64, ok bool, err error) {
	key, _ := columnKey(tag)
	words := strings.Fields(f.meta[key][:min(len(f.meta[key]), 100)])
	if len(words) == 0 || words[0] == "-1" {
		return 0, false, nil
	}
	if value, ok = readNumber(words[0], '.'); !ok {
		value, ok = readNumber(words[0], ',')
	}
	if !ok || value < 0 {
		return 0, false, fault.Invalidf("%s: <%s> is %q; it must be a number of 0 or more", f.file.Name, tag, clip(words[0]))
	}
	if value > limit {
		return 0, false, fault.New(fault.TooLarge, "%s: <%s> is %s, past the limit of %.0f", f.file.Name, tag, clip(words[0]), limit)
	}
	return value, true, nil
}

func (b *builder) openTNTP(text string, file *FileReport) error {
	file.Format = "TNTP"
	f := splitTNTP(text, file)
	for tag, limit := range map[string]float64{"NUMBER OF LINKS": MaxLinks, "NUMBER OF NODES": MaxNodes, "NUMBER OF ZONES": MaxNodes} {
		if _, _, err := f.declared(tag, limit); err != nil {
			return err
		}
	}
	if _, hasTotal := f.meta["totalodflow"]; hasTotal && f.meta["numberoflinks"] == "" || isOrigin(trim(f.body[:min(len(f.body), 200)])) {
		file.Role = Demand
		b.sources = append(b.sources, &source{file: file, read: func() error { return b.readTrips(f) }})
		return nil
	}
	t := b.tntpTable(f)
	if len(t.header) > MaxColumns {
		return errTooMany(file.Name, MaxColumns, "columns")
	}
	role, reason := b.classify(t, t.header)
	if role == Ignored {
		file.ignore(reason)
		return nil
	}
	s := &source{file: file, table: t, layer: b.tableLayer}
	if role != Nodes && role != Demand {
		role, s.read = Links, func() error { return b.readTNTPLinks(f, s) }
	}
	b.sources = append(b.sources, s)
	b.use(t, role)
	return nil
}

// headerCells splits a header at its tabs, or else at its spaces, keeping
// names such as "Free Flow Time (min)" whole.
func headerCells(line string) []string {
	line = strings.Trim(line[:min(len(line), 4096)], "~; \t")
	if strings.Count(line, "\t") >= 2 {
		return slices.DeleteFunc(mapped(strings.Split(line, "\t"), trim), func(c string) bool { return c == "" || c == ":" })
	}
	var cells []string
	for _, word := range strings.Fields(line) {
		last, joins := len(cells)-1, word[0] == '('
		if last >= 0 {
			switch strings.ToLower(cells[last] + " " + word) {
			case "init node", "term node", "tail node", "head node", "from node", "to node", "free flow", "free flow time",
				"free-flow time", "speed limit", "link type", "ff speed", "critical speed":
				joins = true
			}
			joins = joins || strings.Count(cells[last], "(") > strings.Count(cells[last], ")")
		}
		if joins && last >= 0 {
			cells[last] += " " + word
		} else if word != ":" {
			cells = append(cells, word)
		}
	}
	return cells
}

func mapped[S, T any](in []S, f func(S) T) []T {
	out := make([]T, len(in))
	for i, v := range in {
		out[i] = f(v)
	}
	return out
}

// tntpTable goes by the header, and by the standard order of columns where there is none.
func (b *builder) tntpTable(f *tntpFile) *table {
	t := &table{file: f.file, usualDecimal: '.', size: strings.Count(f.body, "\n") + 1}
	if !strings.Contains(f.body, ",") {
		t.decimal = '.'
	}
	all := splitter{text: f.body, line: f.bodyLine, delimiter: spaces}.rows(t)
	t.rows = func(yield func(*row) bool) {
		for r := range all {
			if comment := slices.IndexFunc(r.cells, func(c string) bool { return c[0] == '~' }); comment >= 0 {
				r.cells = dropTerminator(r.cells[:comment])
			}
			if len(r.cells) > 0 && !yield(r) {
				return
			}
		}
	}
	width := 0
	for r := range t.rows {
		width = len(r.cells)
		break
	}
	for _, comment := range slices.Backward(f.comments) {
		if cells := headerCells(comment); len(cells) > 2 && len(cells) <= max(width, len(tntpColumns))+2 {
			if role, _ := b.classify(t, cells); role != "" && 2*b.knownNames(t, cells, role) >= min(len(cells), len(tntpColumns)) {
				t.header = mapped(cells, strings.Clone)
				break
			}
		}
	}
	if t.header == nil && width == 3 && f.meta["numberoflinks"] == "" {
		t.header = []string{"node", "x", "y"}
	} else if t.header == nil {
		t.header = slices.Clone(tntpColumns)
	}
	for len(t.header) < width {
		t.header = append(t.header, "")
	}
	// Unless tabs keep its place, a missing cell would shift the rest.
	uneven := t.rows
	t.rows = func(yield func(*row) bool) {
		for r := range uneven {
			if len(r.cells) < width && strings.Count(strings.Trim(r.line, " \t\n;"), "\t") == width-1 {
				r.cells = mapped(strings.Split(strings.Trim(r.line, " \t\n;"), "\t"), trim)
			}
			if len(r.cells) != width && isNumber(r.cells[0]) && t.file.Rows > 0 {
				t.failf(r, "the row has %d values, but the first has %d", len(r.cells), width)
			}
			if !yield(r) {
				return
			}
		}
	}
	return t
}

func (b *builder) readTNTPLinks(f *tntpFile, s *source) error {
	first, t := len(b.net.Links), s.table
	if first > 0 {
		return errTwoNetworks(b.drafts[0].file, f.file)
	}
	for _, name := range headerCells(f.meta["originalheader"]) {
		if m, unit, ok := meaningOf(Links, name); ok && t.has(m.field) && t.units[m.field] == "" {
			t.units[m.field] = unitOf(m.field, unit)
			if m.field == fieldCapacity && strings.Contains(unit, "lane") && t.has(fieldLanes) {
				b.report.warnf(nil, "%s: its original header gives capacity by the lane; to multiply it by the lanes, read that column as lane_capacity", f.file.Name)
			}
		}
	}
	if err := b.readLinks(s); err != nil {
		return err
	}
	b.moneyTolls = true
	var firstThrough, count float64
	for _, tag := range []struct {
		name string
		into *float64
	}{
		{"TOLL FACTOR", &b.net.TollFactor}, {"DISTANCE FACTOR", &b.net.DistanceFactor},
		{"FIRST THRU NODE", &firstThrough}, {"NUMBER OF LINKS", &count},
	} {
		value, ok, err := f.declared(tag.name, math.MaxFloat64)
		if err != nil {
			return err
		}
		if ok {
			*tag.into, b.hasTollFactor = value, b.hasTollFactor || tag.into == &b.net.TollFactor
		}
	}
	for i := range b.net.Nodes {
		if number, ok := plainNumber(b.net.Nodes[i].ID); ok && number < firstThrough && firstThrough > 1 {
			b.net.Nodes[i].Zone = true
		}
	}
	return b.checkLinkCount(f.file, "<NUMBER OF LINKS>", count)
}

// checkLinkCount holds the links read against the number that a file declares.
func (b *builder) checkLinkCount(file *FileReport, where string, declared float64) error {
	read := len(b.net.Links)
	if read < int(declared) {
		return fault.Invalidf("%s: %s declares %.0f links but the file has %d; it may have been cut short", file.Name, where, declared, read)
	}
	if declared > 0 && read > int(declared) {
		b.report.warnf(nil, "%s: %s declares %.0f links but the file has %d; all were read", file.Name, where, declared, read)
	}
	return nil
}
