package assign

import (
	"math/bits"
	"slices"
)

// swaps is the problem of balancing the known routes, with far fewer variables
// than there are routes.
//
// Each route is compared with its pair's busiest, and only the links in which
// the two differ matter. Many pairs, from many origins, differ in the very
// same links: they share one swap, whose flow is spread over them afterwards.
// The busiest route's flow is shared out among its alternatives beforehand, so
// that each swap has bounds of its own.
type swaps struct {
	list  []swap
	links []int32

	// table is an open hash of positions in list, from 1, by key.
	table []int32
	// seen[link] is the last stamp put on it.
	seen  []uint32
	stamp uint32
}

// swap moves flow onto links[start:middle] and off links[middle:end].
type swap struct {
	start, middle, end int32
	key                uint64
	// low <= shift <= high is the flow moved since the swaps were gathered.
	shift, low, high float64
}

// trade is one route's part in a swap: a positive shift moves up to forward
// onto gainer, and a negative one up to backward onto loser.
type trade struct {
	gainer, loser     *route
	forward, backward float64
}

// trades calls visit for each route that is not its pair's busiest. It gives
// the same trades for as long as the flows stand, and visit may change those of
// the trade in hand.
func trades(origins []origin, visit func(o *origin, r *route, t trade)) {
	for i := range origins {
		o := &origins[i]
		for rest := o.routes; len(rest) > 0; {
			var pair []route
			pair, rest = pairRoutes(rest)
			busiest := &pair[0]
			for k := 1; k < len(pair); k++ {
				if pair[k].flow > busiest.flow {
					busiest = &pair[k]
				}
			}
			// The cheapest route is the likeliest to want the busiest one's flow.
			share, extra := busiest.flow/float64(len(pair)-1), 0.0
			if busiest != &pair[0] {
				share, extra = share/2, busiest.flow/2
			}
			for k := range pair {
				// The sign of the keys' difference orients a swap, whichever route is busiest.
				switch r := &pair[k]; {
				case r == busiest:
				case int64(r.key-busiest.key) >= 0:
					visit(o, r, trade{r, busiest, share + extra, r.flow})
				default:
					visit(o, r, trade{busiest, r, r.flow, share + extra})
				}
				extra = 0
			}
		}
	}
}

// gather builds the swaps from the origins' routes.
func (w *swaps) gather(origins []origin) {
	w.resize(max(len(w.list), len(w.seen)/8))
	w.list, w.links = w.list[:0], w.links[:0]
	trades(origins, func(o *origin, r *route, t trade) {
		r.swap = w.find(o, t.gainer, t.loser)
		w.list[r.swap].high += t.forward
		w.list[r.swap].low -= t.backward
	})
}

// find returns the swap from loser to gainer, adding it if it is new.
func (w *swaps) find(o *origin, gainer, loser *route) int32 {
	key := gainer.key - loser.key
	slot := w.slot(key)
	if *slot != 0 {
		return *slot - 1
	}
	gained, lost := o.links[gainer.start:gainer.end], o.links[loser.start:loser.end]
	for len(gained) > 0 && len(lost) > 0 && gained[0] == lost[0] {
		gained, lost = gained[1:], lost[1:]
	}
	for len(gained) > 0 && len(lost) > 0 && gained[len(gained)-1] == lost[len(lost)-1] {
		gained, lost = gained[:len(gained)-1], lost[:len(lost)-1]
	}
	w.list, w.links = tripled(w.list, 1), tripled(w.links, len(gained)+len(lost))
	s := swap{key: key, start: int32(len(w.links))}
	s.middle = w.addDifference(gained, lost)
	s.end = w.addDifference(lost, gained)
	w.list = append(w.list, s)
	*slot = int32(len(w.list))
	if 2*len(w.list) > len(w.table) {
		w.resize(2 * len(w.list))
		for i := range w.list {
			*w.slot(w.list[i].key) = int32(i + 1)
		}
	}
	return int32(len(w.list) - 1)
}

// tripled makes room for n more. append would grow a large slice by a quarter
// at a time, and touch five times its final size of fresh memory.
func tripled[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return slices.Grow(s, max(n, 2*cap(s)))
}

// addDifference appends the links of a that are not in b, and returns where they end.
func (w *swaps) addDifference(a, b []int32) int32 {
	if w.stamp++; w.stamp == 0 {
		clear(w.seen)
		w.stamp = 1
	}
	for _, l := range b {
		w.seen[l] = w.stamp
	}
	for _, l := range a {
		if w.seen[l] != w.stamp {
			w.links = append(w.links, l)
		}
	}
	return int32(len(w.links))
}

// resize empties the table, with room for n swaps.
func (w *swaps) resize(n int) {
	size := 4 << bits.Len(uint(n))
	if size > cap(w.table) {
		w.table = make([]int32, size)
	}
	w.table = w.table[:size]
	clear(w.table)
}

func (w *swaps) slot(key uint64) *int32 {
	mask := uint64(len(w.table) - 1)
	for i := key & mask; ; i = (i + 1) & mask {
		if at := w.table[i]; at == 0 || w.list[at-1].key == key {
			return &w.table[i]
		}
	}
}

// spread hands each swap's shift to its trades, in proportion to what they can take.
func (w *swaps) spread(origins []origin) {
	trades(origins, func(_ *origin, r *route, t trade) {
		switch s := &w.list[r.swap]; {
		case s.shift > 0:
			move(t.loser, t.gainer, t.forward*(s.shift/s.high))
		case s.shift < 0:
			move(t.gainer, t.loser, t.backward*(s.shift/s.low))
		}
	})
}

func move(from, to *route, flow float64) {
	// What rounding would leave behind goes too, so that the route can be dropped.
	if flow > from.flow*(1-1e-14) {
		flow = from.flow
	}
	from.flow -= flow
	to.flow += flow
}
