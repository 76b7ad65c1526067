package e2e

import (
	"testing"

	"wardrop/internal/examples"
)

func TestHomeOpensAnExample(t *testing.T) {
	p := open(t, "/")
	p.waitUntil(`document.querySelectorAll('.example canvas.drawn').length === ` + quote(len(examples.All())))
	p.checkAccessibility()
	p.shot("home")

	p.click(`[data-example=city]`)
	p.waitText("h1", "Riverford")
	p.waitText(".legend", "Flow ÷ capacity")
	p.checkAccessibility()
	p.shot("solve")
	p.clickText("Edit")
	p.shot("edit")
}
