package formats

import "strings"

// The units that Options accept.
var (
	TimeUnits   = []string{"s", "min", "h"}
	LengthUnits = []string{"m", "km", "ft", "mi"}
	SpeedUnits  = []string{"km/h", "mph", "m/s", "ft/min"}
)

var (
	secondsIn       = map[string]float64{"s": 1, "min": 60, "h": 3600}
	metresIn        = map[string]float64{"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344}
	metresPerHourIn = map[string]float64{"km/h": 1000, "mph": 1609.344, "m/s": 3600, "ft/min": 0.3048 * 60}
	lengthWords     = map[string]string{"m": "metres", "km": "kilometres", "ft": "feet", "mi": "miles"}
)

// unitFields are the fields whose columns may state a unit.
var unitFields = []field{fieldTime, fieldLength, fieldSpeed, fieldCapacity}

const vehiclesPerHour = "veh/h"

// unitSpellings lists each unit's spellings, in letters alone.
var unitSpellings = []struct {
	field           field
	unit, spellings string
}{
	{fieldTime, "s", " s sec secs second seconds "},
	{fieldTime, "min", " min mins minute minutes "},
	{fieldTime, "h", " h hr hrs hour hours "},
	{fieldLength, "m", " m meter meters metre metres "},
	{fieldLength, "km", " km kms kilometer kilometers kilometre kilometres "},
	{fieldLength, "ft", " ft foot feet "},
	{fieldLength, "mi", " mi mile miles "},
	{fieldSpeed, "km/h", " kmh kph kmph kmhr kmperhour "},
	{fieldSpeed, "mph", " mph mih milesperhour "},
	{fieldSpeed, "m/s", " ms mps "},
	{fieldSpeed, "ft/min", " ftmin "},
	{fieldCapacity, vehiclesPerHour, " vehh vph vehhr vehhour vehicleshour vehiclesperhour vehperhour "},
	{fieldCapacity, "pcu/h", " pcuh pcuhr pceh "},
	{fieldCapacity, "veh/day", " vehday vehd vpd "},
}

// unitOf returns the unit that text names for a field, or "".
func unitOf(f field, text string) string {
	if f == fieldTrips {
		f = fieldCapacity
	}
	key, _ := columnKey(text)
	for _, u := range unitSpellings {
		if u.field == f && key != "" && strings.Contains(u.spellings, " "+key+" ") {
			return u.unit
		}
	}
	return ""
}

// speedUnitFor returns the unit of speed that goes with one of length.
func speedUnitFor(length string) string {
	return map[string]string{"m": "km/h", "km": "km/h", "ft": "mph", "mi": "mph"}[length]
}
