package formats

import (
	"encoding/xml"
	"errors"
	"io"

	"wardrop/internal/fault"
)

// xmlVisitor receives a document's elements, with their names' prefixes gone.
type xmlVisitor struct {
	start func(name string, attrs xmlAttrs) error
	text  func(text []byte)
	end   func(name string) error
}

type xmlAttrs []xml.Attr

func (attrs xmlAttrs) get(name string) string {
	for _, a := range attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// walkXML streams UTF-8 XML to a visitor. Entities are never expanded. An
// error that is not a fault is given the file's name and line.
func walkXML(r io.Reader, file string, v xmlVisitor) error {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for depth := 0; ; {
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			if depth++; depth > MaxNesting {
				return errTooMany(file, MaxNesting, "levels of nesting")
			}
			err = v.start(token.Name.Local, token.Attr)
		case xml.CharData:
			if v.text != nil {
				v.text(token)
			}
		case xml.EndElement:
			if depth--; v.end != nil {
				err = v.end(token.Name.Local)
			}
		}
		if err == nil {
			continue
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return fault.Invalidf("%s, line %d: the XML is malformed: %s", file, syntax.Line, clip(syntax.Msg))
		}
		if fault.CodeOf(err) != fault.Internal {
			return err
		}
		line, _ := decoder.InputPos()
		return fault.Invalidf("%s, line %d: %v", file, line, err)
	}
}
