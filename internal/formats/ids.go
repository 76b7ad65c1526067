package formats

import "strings"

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
