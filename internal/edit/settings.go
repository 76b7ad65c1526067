package edit

import "wardrop/internal/network"

// Settings change what belongs to the network as a whole. Nil leaves one as it is.
type Settings struct {
	Units           *network.Units `json:"units,omitempty"`
	Geographic      *bool          `json:"geographic,omitempty"`
	SyntheticDemand *bool          `json:"synthetic_demand,omitempty"`
	Attribution     *string        `json:"attribution,omitempty"`
	TollFactor      *float64       `json:"toll_factor,omitempty"`
	DistanceFactor  *float64       `json:"distance_factor,omitempty"`
}

func (s *Settings) apply(net *network.Network, inverse *Edit) error {
	inverse.Settings = Settings{
		Units:           swap(&net.Units, s.Units),
		Geographic:      swap(&net.Geographic, s.Geographic),
		SyntheticDemand: swap(&net.SyntheticDemand, s.SyntheticDemand),
		Attribution:     swap(&net.Attribution, s.Attribution),
		TollFactor:      swap(&net.TollFactor, s.TollFactor),
		DistanceFactor:  swap(&net.DistanceFactor, s.DistanceFactor),
	}
	factors := network.Network{TollFactor: net.TollFactor, DistanceFactor: net.DistanceFactor}
	return factors.Validate()
}

// swap sets field to value, if there is one, and returns what it held.
func swap[T any](field, value *T) *T {
	if value == nil {
		return nil
	}
	old := *field
	*field = *value
	return &old
}

func settingsBetween(from, to *network.Network) Settings {
	return Settings{
		Units:           changed(from.Units, to.Units),
		Geographic:      changed(from.Geographic, to.Geographic),
		SyntheticDemand: changed(from.SyntheticDemand, to.SyntheticDemand),
		Attribution:     changed(from.Attribution, to.Attribution),
		TollFactor:      changed(from.TollFactor, to.TollFactor),
		DistanceFactor:  changed(from.DistanceFactor, to.DistanceFactor),
	}
}

func changed[T comparable](from, to T) *T {
	if from == to {
		return nil
	}
	return &to
}
