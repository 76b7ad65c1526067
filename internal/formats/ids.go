package formats

import (
	"slices"
	"strings"

	"wardrop/internal/network"
)

// idSet numbers ids in order of first appearance, and holds one copy of each.
// Most files number their nodes from 1, so those skip the hash.
type idSet struct {
	names []string
	small []int32 // by the id's value: its number plus one
	other map[string]int32
}

func (s *idSet) find(id string) (int32, bool) {
	if n, ok := smallInteger(id); ok {
		if n >= len(s.small) {
			return -1, false
		}
		return s.small[n] - 1, s.small[n] > 0
	}
	i, ok := s.other[id]
	return i, ok
}

func (s *idSet) add(id string) (i int32, isNew bool) {
	if i, ok := s.find(id); ok {
		return i, false
	}
	i, id = int32(len(s.names)), strings.Clone(id)
	s.names = append(s.names, id)
	if n, ok := smallInteger(id); ok {
		if n >= len(s.small) {
			s.small = append(s.small, make([]int32, n+1-len(s.small))...)
		}
		s.small[n] = i + 1
		return i, true
	}
	if s.other == nil {
		s.other = map[string]int32{}
	}
	s.other[id] = i
	return i, true
}

// unused returns id, or id with underscores added until the set lacks it.
func (s *idSet) unused(id string) string {
	for {
		if _, taken := s.find(id); !taken {
			return id
		}
		id += "_"
	}
}

// lookAlikes returns the first two ids that differ only in letter case or in
// leading zeros, or else empty ones.
func (s *idSet) lookAlikes() (id, twin string) {
	if len(s.other) == 0 {
		return "", ""
	}
	seen := make(map[string]string, len(s.names))
	for _, id := range s.names {
		key := strings.ToLower(strings.TrimLeft(id, "0"))
		if twin, ok := seen[key]; ok {
			return id, twin
		}
		seen[key] = id
	}
	return "", ""
}

// findFractionalIDs looks through every table for an id such as 1.1, or for
// 1,000 among plain integers. Either shows that a mark in an id has a meaning.
func (b *builder) findFractionalIDs() bool {
	for _, s := range b.sources {
		t := s.table
		if t == nil || s.file.Role == Ignored {
			continue
		}
		var plain, thousands [noField]bool
		for r := range t.rows {
			for _, f := range []field{fieldID, fieldFrom, fieldTo, fieldOrigin, fieldDestination} {
				id := t.cell(r, f)
				whole := wholeNumber(id)
				plain[f] = plain[f] || allDigits(id)
				thousands[f] = thousands[f] || whole != id && len(whole) <= 3 && len(id) == len(whole)+4
				if plain[f] && thousands[f] || whole == id && strings.ContainsAny(id, ".,") && isNumber(id) {
					return true
				}
			}
		}
	}
	return b.opts.Base != nil && slices.ContainsFunc(b.opts.Base.Nodes, func(n network.Node) bool { return wholeNumber(n.ID) != n.ID })
}
