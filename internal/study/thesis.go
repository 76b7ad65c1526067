package study

import (
	"context"

	"wardrop/internal/fault"
)

// teaching makes a method of one of the thesis's own forms. These suit only
// small networks, so a refusal names the method to use instead.
func teaching[S any](name, instead string, solve func(context.Context, S) error) method[S] {
	return method[S]{name, func(search S, ctx context.Context) error {
		err := solve(ctx, search)
		if fault.CodeOf(err) == fault.Invalid {
			return fault.Invalidf("%s cannot be used: %v. Use the default method, %s", name, err, instead)
		}
		return err
	}}
}
