package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"wardrop/internal/fault"
	"wardrop/internal/network"
	"wardrop/internal/study"
)

// requestFlags collects a task's options as the JSON that the API would take.
type requestFlags map[string]any

// addRequestFlags defines a flag for each of the task's options.
func addRequestFlags(flags *flagSet, task study.Task) requestFlags {
	values := requestFlags{"task": task}
	for _, o := range study.Options() {
		if !slices.Contains(o.Tasks, task) {
			continue
		}
		if o.Key == "method" {
			o.Help += ": " + strings.Join(study.Methods(task), ", ")
		}
		values.define(flags, o)
	}
	return values
}

func (values requestFlags) define(flags *flagSet, o study.Option) {
	flags.Var(optionFlag{o, values}, strings.ReplaceAll(o.Key, "_", "-"), o.Help)
}

func (values requestFlags) request() (req study.Request, err error) {
	err = values.fill(&req)
	return req, err
}

// fill sets a request from the flags, and validates it.
func (values requestFlags) fill(req interface{ Validate() error }) error {
	data, err := json.Marshal(values)
	if err == nil {
		err = json.Unmarshal(data, req)
	}
	if err != nil {
		return fault.Invalidf("%v", err)
	}
	return req.Validate()
}

// optionFlag implements [flag.Value] for one option.
type optionFlag struct {
	option study.Option
	values requestFlags
}

func (f optionFlag) String() string { return "" }

func (f optionFlag) IsBoolFlag() bool { return f.option.Type == "boolean" }

// placeholder names the flag's value in the help.
func (f optionFlag) placeholder() string {
	switch f.option.Type {
	case "boolean":
		return ""
	case "groups":
		return "ids"
	case "string":
		return "name"
	}
	return f.option.Type
}

func (f optionFlag) Set(text string) (err error) {
	var value any
	switch key := f.option.Key; f.option.Type {
	case "boolean":
		if value, err = strconv.ParseBool(text); err != nil {
			err = errors.New("it must be true or false")
		}
	case "integer":
		if value, err = strconv.Atoi(text); err != nil {
			err = errors.New("it is not a whole number")
		}
	case "number":
		value, err = parseNumber(text)
	case "duration":
		value, err = text, new(study.Duration).Set(text)
	case "ids":
		earlier, _ := f.values[key].([]string)
		var ids []string
		ids, err = parseIDs(text)
		value = append(earlier, ids...)
	case "groups":
		earlier, _ := f.values[key].([][]string)
		var ids []string
		ids, err = parseIDs(text)
		value = append(earlier, ids)
	case "polygon":
		value, err = parsePolygon(text)
	default:
		value = text
	}
	f.values[f.option.Key] = value
	return err
}

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, errors.New("it is not a finite number")
	}
	return v, nil
}

// parseIDs reads ids as one row of CSV, so that quotes protect a comma.
func parseIDs(text string) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.TrimLeadingSpace = true
	ids, err := reader.Read()
	if err != nil {
		return nil, errors.New("it must be ids between commas")
	}
	return ids, nil
}

func parsePolygon(text string) ([]network.Point, error) {
	numbers := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(", ;", r) })
	malformed := errors.New(`it must be corners such as "0,0 4,0 4,3"`)
	if len(numbers) == 0 || len(numbers)%2 != 0 {
		return nil, malformed
	}
	polygon := make([]network.Point, len(numbers)/2)
	for i, number := range numbers {
		var err error
		if polygon[i/2][i%2], err = parseNumber(number); err != nil {
			return nil, malformed
		}
	}
	return polygon, nil
}
