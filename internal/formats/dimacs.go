package formats

import (
	"strconv"
	"strings"

	"wardrop/internal/fault"
	"wardrop/internal/network"
)

// isDIMACS looks for a problem line, "p max 8 20", near the top of a file.
func isDIMACS(start string) bool {
	others := 0
	for _, line := range lines(start) {
		words := strings.Fields(strings.ToLower(line[:min(len(line), 100)]))
		if len(words) >= 4 && words[0] == "p" && words[1][0] > '9' && isNumber(words[2]) {
			return true
		}
		if words[0] != "c" {
			if others++; others > 3 {
				break
			}
		}
	}
	return false
}

// dimacsReader reads a maximum-flow problem of the first DIMACS challenge.
type dimacsReader struct {
	*builder
	t           *table
	nodes, arcs float64
	started     bool
}

func (b *builder) openDIMACS(text string, file *FileReport) {
	file.Format, file.Role = "DIMACS", Links
	t := &table{file: file, header: []string{"a", "from", "to", "capacity"}, usualDecimal: '.'}
	t.rows = func(yield func(*row) bool) {
		for number, line := range lines(text) {
			if line[0]|0x20 != 'c' && !yield(&row{number: number, cells: strings.Fields(line[:min(len(line), 1000)])}) {
				return
			}
		}
	}
	t.columns = b.match(t, t.header, Links)
	b.sources = append(b.sources, &source{file: file, read: (&dimacsReader{builder: b, t: t}).read})
}

func (d *dimacsReader) read() error {
	t := d.t
	if len(d.net.Links) > 0 {
		return errTwoNetworks(d.drafts[0].file, t.file)
	}
	for r := range t.rows {
		switch kind := strings.ToLower(r.cells[0]); {
		case kind == "p" && len(r.cells) >= 4 && !d.started:
			d.readProblem(r)
		case !d.started && len(kind) > 1:
			t.file.leaveOut(r.number, "a note, not data")
		case kind == "n" && len(r.cells) == 3 && d.started:
			role := map[string]network.Role{"s": network.Source, "t": network.Sink}[strings.ToLower(r.cells[2])]
			if i := d.end(r, 1); role == "" || d.net.Nodes[i].Role != "" && d.net.Nodes[i].Role != role {
				t.failf(r, "a node is either a source (s) or a sink (t)")
			} else {
				d.net.Nodes[i].Role = role
			}
		case kind == "a" && len(r.cells) == 4 && d.started:
			d.readArc(r)
		default:
			t.failf(r, "expected \"p max NODES ARCS\" once, and then \"n ID s\", \"n ID t\" or \"a FROM TO CAPACITY\", but found %q", clip(strings.Join(r.cells, " ")))
		}
		if t.err != nil {
			return t.err
		}
	}
	if idle := int(d.nodes) - len(d.net.Nodes); idle > 0 {
		d.report.notef(nil, "%s: %s declared but on no arc, and left out", t.file.Name, network.Count(idle, "node"))
	}
	return d.checkLinkCount(t.file, "the problem line", d.arcs)
}

func (d *dimacsReader) readProblem(r *row) {
	var okNodes, okArcs bool
	d.nodes, okNodes = plainNumber(r.cells[2])
	d.arcs, okArcs = plainNumber(r.cells[3])
	switch d.started = true; {
	case !strings.EqualFold(r.cells[1], "max"):
		d.t.failf(r, "this is a DIMACS %q problem; only maximum flow (p max) is read", clip(r.cells[1]))
	case !okNodes || !okArcs || d.nodes < 0 || d.arcs < 0:
		d.t.failf(r, "the problem line must give the numbers of nodes and arcs")
	case d.nodes > MaxNodes || d.arcs > MaxLinks:
		d.t.err = fault.New(fault.TooLarge, "%s declares %.0f nodes and %.0f arcs; the limits are %d and %d", d.t.file.Name, d.nodes, d.arcs, MaxNodes, MaxLinks)
	}
}

func (d *dimacsReader) end(r *row, column int) int32 {
	id := wholeNumber(r.cells[column])
	if number, ok := plainNumber(id); !ok || !allDigits(id) || number > d.nodes {
		d.t.failf(r, "node %q is not one of the %.0f that the problem line declares", clip(id), d.nodes)
	}
	return d.node(id)
}

func (d *dimacsReader) readArc(r *row) {
	t := d.t
	t.file.Rows++
	from, to := d.end(r, 1), d.end(r, 2)
	l := network.Link{
		ID: strconv.Itoa(t.file.Rows), From: d.nodeIDs.names[from], To: d.nodeIDs.names[to],
		Capacity: network.Unlimited(), B: network.DefaultB, Power: network.DefaultPower,
	}
	if !isInfinite(r.cells[3]) {
		capacity, ok := t.numberAt(r, 3)
		if l.Capacity = network.Capacity(capacity); !ok {
			t.failf(r, "the arc has no capacity")
		}
	}
	if err := l.Check(); err != nil {
		t.failf(r, "%v", err)
	}
	if t.err == nil {
		t.err = d.addLink(l, draft{file: t.file, row: r.number, hasTime: true})
	}
}
