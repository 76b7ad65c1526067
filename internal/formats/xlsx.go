package formats

import (
	"archive/zip"
	"errors"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Workbooks are read here, not by a spreadsheet library: only cells' values are
// needed, in bounded memory, and such a library's start-up would be paid by
// every run of the command.

const (
	workbookPath  = "xl/workbook.xml"
	maxSheetCells = 100_000_000 // with the empty ones that lie before a row's last
)

type workbook struct {
	name    string
	entries []*zip.File
	strings []string
	// dated says, by style, whether a number is shown as a date or a time.
	dated []bool
	epoch time.Time
}

// sheet holds the filled cells, row after row.
type sheet struct {
	cells []sheetCell
	rows  int
}

type sheetCell struct {
	row      int32
	column   int16
	isNumber bool
	text     string
}

func (b *builder) openWorkbook(name string, entries []*zip.File) error {
	w := workbook{name: name, entries: entries, epoch: epoch1900}
	parts := map[string]string{}
	err := w.walk("xl/_rels/workbook.xml.rels", xmlVisitor{start: func(_ string, attrs xmlAttrs) error {
		target := attrs.get("Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join("/xl", target)
		}
		switch parts[attrs.get("Id")] = target[1:]; {
		case strings.HasSuffix(attrs.get("Type"), "/sharedStrings") && w.strings == nil:
			return w.readStrings(target[1:])
		case strings.HasSuffix(attrs.get("Type"), "/styles") && w.dated == nil:
			return w.readStyles(target[1:])
		}
		return nil
	}})
	if err != nil {
		return err
	}
	read := map[string]bool{}
	return w.walk(workbookPath, xmlVisitor{start: func(element string, attrs xmlAttrs) error {
		if from1904, _ := readFlag(attrs.get("date1904")); from1904 {
			w.epoch = epoch1904
		}
		part := parts[attrs.get("id")]
		if element != "sheet" || read[part] {
			return nil
		}
		read[part] = true
		file := b.describe(name+"/"+attrs.get("name"), "xlsx", "row")
		s, err := w.readSheet(part)
		switch {
		case err != nil:
			return err
		case s.rows == 0:
			file.ignore("it is empty")
		case strings.Contains(strings.ToLower(attrs.get("state")), "hidden") && b.opts.roleOf(file.Name) == "":
			file.ignore("it is hidden")
			b.report.warnf(nil, "%s is a hidden sheet, and was not used", file.Name)
		default:
			t := s.table(file)
			b.findHeader(t)
			return b.openTable(t)
		}
		return nil
	}})
}

func (w *workbook) walk(part string, v xmlVisitor) error {
	i := slices.IndexFunc(w.entries, func(e *zip.File) bool { return strings.EqualFold(e.Name, part) })
	if i < 0 {
		return errDamaged(w.name, errors.New("it lacks "+clip(part)))
	}
	r, err := w.entries[i].Open()
	if err != nil {
		return errDamaged(w.name, err)
	}
	defer r.Close()
	return walkXML(r, w.name+" ("+part+")", v)
}

// cellValue gathers the text of a value, or of a string's runs without their
// guides to pronunciation.
type cellValue struct {
	text             []byte
	inside, phonetic bool
}

func (c *cellValue) enter(element string, entering bool) {
	switch element {
	case "v", "t":
		c.inside = entering
	case "rPh":
		c.phonetic = entering
	}
}

func (c *cellValue) add(text []byte) {
	if c.inside && !c.phonetic {
		c.text = append(c.text, text...)
	}
}

func (c *cellValue) take() string {
	text := trim(strings.ReplaceAll(string(c.text), "_x000D_", ""))
	c.text = c.text[:0]
	return text
}

func (w *workbook) readStrings(part string) error {
	var value cellValue
	w.strings = []string{}
	return w.walk(part, xmlVisitor{
		start: func(element string, _ xmlAttrs) error { value.enter(element, true); return nil },
		text:  value.add,
		end: func(element string) error {
			if value.enter(element, false); element == "si" {
				w.strings = append(w.strings, value.take())
			}
			if len(w.strings) > MaxPairs {
				return errTooMany(w.name, MaxPairs, "strings")
			}
			return nil
		},
	})
}

func (w *workbook) readSheet(part string) (*sheet, error) {
	var s sheet
	var value cellValue
	var kind string
	var rowNumber, column, style, width, spanned int
	// A program that writes a formula may leave it to a spreadsheet to work out.
	var hasFormula, hasValue bool
	start := func(element string, attrs xmlAttrs) error {
		switch value.enter(element, true); element {
		case "row":
			stated, _ := strconv.ParseInt(attrs.get("r"), 10, 31)
			rowNumber, column, width = max(rowNumber+1, int(stated)), -1, 0
		case "c":
			kind, column = attrs.get("t"), max(column+1, columnOf(attrs.get("r")))
			style, _ = strconv.Atoi(attrs.get("s"))
			hasFormula, hasValue = false, false
		case "f":
			hasFormula = true
		case "v":
			hasValue = kind == "str" // which alone may be empty
		}
		return nil
	}
	end := func(element string) error {
		if value.enter(element, false); element != "c" {
			return nil
		}
		text, err := w.cellText(kind, value.take())
		isNumber := kind == "" || kind == "n"
		if text == "" && hasFormula && !hasValue {
			text, isNumber = "(formula with no result: recalculate and save the workbook)", false
		} else if date, ok := w.dateText(style, text); ok && isNumber {
			text, isNumber = date, false
		}
		if text == "" {
			return err
		}
		if column >= MaxColumns {
			return errTooMany(w.name, MaxColumns, "columns")
		}
		if width == 0 {
			s.rows++
		}
		if spanned, width = spanned+column+1-width, column+1; spanned > maxSheetCells {
			return errTooMany(w.name, maxSheetCells, "cells in a sheet")
		}
		s.cells = append(s.cells, sheetCell{int32(rowNumber), int16(max(column, 0)), isNumber, text})
		return nil
	}
	return &s, w.walk(part, xmlVisitor{start: start, text: value.add, end: end})
}

func (w *workbook) cellText(kind, value string) (string, error) {
	switch {
	case kind == "s" && value != "":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", errors.New("a cell refers to text that the workbook lacks")
		}
		return w.strings[i], nil
	case kind == "b" && value != "":
		return strconv.FormatBool(value == "1"), nil
	}
	return value, nil
}

// columnOf returns 2 for "C7", and -1 for no reference.
func columnOf(reference string) int {
	column := 0
	for i := 0; i < min(len(reference), 4) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = column*26 + int(reference[i]-'A') + 1
	}
	return column - 1
}

func (s *sheet) table(file *FileReport) *table {
	// A table may stand anywhere on its sheet.
	left := slices.MinFunc(s.cells, func(p, q sheetCell) int { return int(p.column - q.column) }).column
	return &table{file: file, size: s.rows, usualDecimal: '.', sparse: true, rows: func(yield func(*row) bool) {
		var r row
		for i, c := range s.cells {
			for len(r.cells) < int(c.column-left) {
				r.cells, r.typed = append(r.cells, ""), append(r.typed, false)
			}
			r.number, r.cells, r.typed = int(c.row), append(r.cells, c.text), append(r.typed, c.isNumber)
			if i+1 == len(s.cells) || s.cells[i+1].row != c.row {
				if !yield(&r) {
					return
				}
				r.cells, r.typed = r.cells[:0], r.typed[:0]
			}
		}
	}}
}
