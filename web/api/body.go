package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"reflect"
	"strings"
	"unicode"

	"github.com/labstack/echo/v4"

	"wardrop/internal/fault"
	"wardrop/internal/store"
)

// created is the reply to a request that makes something.
type created struct {
	ID string `json:"id"`
}

// bind reads the request's JSON into v. An empty body leaves v as it is.
func (a *API) bind(c echo.Context, v any) error {
	data, err := io.ReadAll(c.Request().Body)
	if err != nil {
		return unreadable(err)
	}
	if err := store.CheckJSONSize(data, a.settings.Limits.BodyBytes()); err != nil {
		return fmt.Errorf("the request is too large: %w", err)
	}
	return decode(data, v)
}

// unreadable explains a body that did not arrive whole.
func unreadable(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return err
	}
	return fault.Invalidf("the request's body cannot be read: %v", err)
}

// decode refuses unknown keys, since a misspelt option would otherwise pass for its default.
func decode(data []byte, v any) error {
	if len(bytes.TrimSpace(data)) == 0 {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(v)
	if err == nil {
		if len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0 {
			return fault.Invalidf("the request has more text after its JSON")
		}
		return nil
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && e.Field != "" {
		return fault.Invalidf("%q must be %s, not %s", e.Field, kindInWords(e.Type), e.Value)
	} else if ok {
		return fault.Invalidf("the request must be %s, not %s", kindInWords(e.Type), e.Value)
	}
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fault.Invalidf("the request is not JSON, at byte %d: %v", e.Offset, e)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.Invalidf("the request's JSON ends too soon")
	}
	return fault.Invalidf("the request cannot be read: %s", strings.TrimPrefix(err.Error(), "json: "))
}

func kindInWords(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "text"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	case reflect.Float64:
		return "a number"
	case reflect.Slice, reflect.Array:
		return "a list"
	}
	return "an object"
}

// attach sends what write gives as a download called name plus suffix. The file
// is made in memory first, so that a failure is an error and not half a file.
func attach(c echo.Context, name, suffix, contentType string, write func(io.Writer) error) error {
	var file bytes.Buffer
	if err := write(&file); err != nil {
		return err
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) })
	stem := []rune(strings.Join(words, "-"))
	if len(stem) == 0 {
		stem = []rune("network")
	}
	disposition := mime.FormatMediaType("attachment", map[string]string{"filename": string(stem[:min(len(stem), 60)]) + suffix})
	c.Response().Header().Set(echo.HeaderContentDisposition, disposition)
	return c.Blob(http.StatusOK, contentType, file.Bytes())
}
