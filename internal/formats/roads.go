package formats

import (
	"fmt"
	"strings"
)

// roadClass holds typical values for a kind of road, used where a file has none.
type roadClass struct {
	name         string
	speed        float64 // km/h
	lanes        float64 // in each direction
	laneCapacity float64 // vehicles an hour
	// aliases are the class's names in GMNS files.
	aliases string
}

var roadClasses = []roadClass{
	{"motorway", 110, 2, 2000, " freeway interstate "},
	{"trunk", 80, 2, 1800, " highway expressway "},
	{"primary", 60, 1, 1200, " arterial principal_arterial major_arterial "},
	{"secondary", 50, 1, 1000, " minor_arterial "},
	{"tertiary", 40, 1, 800, " collector "},
	{"unclassified", 40, 1, 600, " road "},
	{"residential", 30, 1, 600, " local "},
	{"living_street", 10, 1, 300, ""},
	{"motorway_link", 60, 1, 1500, " ramp on-ramp off-ramp "},
	{"trunk_link", 50, 1, 1400, ""},
	{"primary_link", 40, 1, 1000, ""},
	{"secondary_link", 40, 1, 900, ""},
	{"tertiary_link", 30, 1, 700, ""},
}

var ordinaryRoad = roadClass{name: "road of unknown class", speed: 50, lanes: 1, laneCapacity: 900}

// classOf returns nil for a name that it does not know.
func classOf(name string) *roadClass {
	if name == "" {
		return nil
	}
	name = strings.ReplaceAll(strings.ToLower(name), " ", "_")
	for i := range roadClasses {
		if c := &roadClasses[i]; c.name == name || strings.Contains(c.aliases, " "+name+" ") {
			return c
		}
	}
	return nil
}

func (c *roadClass) orOrdinary() *roadClass {
	if c == nil {
		return &ordinaryRoad
	}
	return c
}

func (c *roadClass) capacityNote() string {
	return fmt.Sprintf("%g veh/h a lane (%s)", c.laneCapacity, c.name)
}

func (c *roadClass) speedNote() string { return fmt.Sprintf("%g km/h (%s)", c.speed, c.name) }

// isPath tells OpenStreetMap's ways that no car may use.
func isPath(class string) bool {
	switch strings.ToLower(class) {
	case "footway", "path", "cycleway", "steps", "pedestrian", "bridleway", "corridor", "platform", "elevator", "proposed", "construction":
		return true
	}
	return false
}

// allowsCars reads GMNS's allowed_uses. Only a list of nothing but other modes shuts cars out.
func allowsCars(uses string) bool {
	if uses == "" {
		return true
	}
	for _, use := range strings.FieldsFunc(strings.ToLower(uses), func(r rune) bool { return strings.ContainsRune(",; |", r) }) {
		switch use {
		case "walk", "w", "ped", "pedestrian", "bike", "b", "bicycle", "bus", "rail", "railway", "transit", "tram", "none":
		default:
			return true
		}
	}
	return false
}

// firstListed returns the first of a tag's values, which OpenStreetMap lists as
// 50;30 and OSMnx, for the ways that it has joined, as ['50', '30'].
func firstListed(s string) string {
	if strings.HasPrefix(s, "[") && strings.HasSuffix(s, "]") {
		first, _, _ := strings.Cut(s[1:len(s)-1], ",")
		return strings.Trim(first, "'\" \n")
	}
	first, _, _ := strings.Cut(s, ";")
	return first
}

// readMaxSpeed reads OpenStreetMap's maxspeed as km/h: "50", "30 mph" or the first of "50;30".
func readMaxSpeed(s string) (float64, bool) {
	s = firstListed(s)
	digits := strings.TrimRight(s, "abcdefghijklmnopqrstuvwxyzKMPH/ ")
	speed, ok := plainNumber(strings.TrimSpace(digits))
	unit := "km/h"
	if len(digits) < len(s) {
		unit = unitOf(fieldSpeed, s[len(digits):])
	}
	if !ok || speed <= 0 || unit == "" {
		return 0, false
	}
	return speed * metresPerHourIn[unit] / 1000, true
}
