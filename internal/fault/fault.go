// Package fault is the one error type whose message is fit for users. The
// command turns it into an exit code, and the server into a status.
package fault

import (
	"errors"
	"fmt"
)

// Code says what kind of refusal an Error is.
type Code string

// The codes. Their text is part of the JSON API.
const (
	Invalid      Code = "invalid"
	NotFound     Code = "not_found"
	Conflict     Code = "conflict"
	Unauthorized Code = "unauthorized"
	Forbidden    Code = "forbidden"
	TooLarge     Code = "too_large"
	TooMany      Code = "too_many"
	Unavailable  Code = "unavailable"
	Internal     Code = "internal"
)

// Error is a refusal that names its cause.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

func (e *Error) Error() string { return e.Message }

// New returns an Error with a formatted message.
func New(code Code, format string, args ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Invalidf reports bad input.
func Invalidf(format string, args ...any) error { return New(Invalid, format, args...) }

// CodeOf returns the code of the first Error in err's chain, or Internal.
func CodeOf(err error) Code {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Code
	}
	return Internal
}

// Public returns the part of err that is fit for users. Bad input keeps the
// context that wraps it, such as a file's name; other causes stay in the log.
func Public(err error) *Error {
	e, ok := errors.AsType[*Error](err)
	switch {
	case !ok:
		return &Error{Code: Internal, Message: "Wardrop met a fault of its own; the server's log has the details"}
	case e.Code == Invalid || e.Code == TooLarge:
		return &Error{Code: e.Code, Message: err.Error()}
	}
	return &Error{Code: e.Code, Message: e.Message}
}
