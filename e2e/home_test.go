package e2e

import (
	"net/http"
	"testing"

	"wardrop/internal/examples"
	"wardrop/web"
)

func TestHomeManagesProjects(t *testing.T) {
	s := startServer(t, web.Config{})
	p := openURL(t, s.URL)
	p.waitUntil(`document.querySelectorAll('.example canvas.drawn').length === ` + quote(len(examples.All())))
	p.waitText("#project-list", "Nothing yet")
	p.clickText("Draw a schematic")
	p.waitFor("#tab-edit[aria-selected=true]")
	p.navigate(s.URL)

	const name = `<img src=x onerror=alert(1)> & "Co"`
	p.clickText("Actions for Untitled network")
	p.clickText("Rename")
	p.fill("dialog input", name)
	p.press("Enter")
	p.waitText("#project-list a", name)

	p.clickText("Actions for " + name)
	p.clickText("Duplicate")
	p.waitUntil(`document.querySelectorAll('#project-list tbody tr').length === 2`)
	p.checkAccessibility()
	p.shot("home")

	for _, answer := range []string{"Cancel", "Delete"} {
		p.click("#project-list [aria-haspopup]")
		p.clickText("Delete")
		p.waitText("dialog", "cannot be undone")
		p.clickText(answer)
		p.waitGone("dialog")
	}
	p.waitUntil(`document.querySelectorAll('#project-list tbody tr').length === 1`)
}

func TestKeyboardAloneGetsAnAnswer(t *testing.T) {
	p := open(t, "/")
	tabTo := func(selector string) {
		t.Helper()
		p.waitFor(selector)
		for range 60 {
			if eval[bool](p, `document.activeElement.matches(`+quote(selector)+`)`) {
				return
			}
			p.press("Tab")
		}
		t.Fatalf("Tab never reaches %s", selector)
	}
	tabTo("[data-example=braess] button")
	p.press("Enter")
	p.waitFor("#run")
	tabTo("[name=task]")
	p.press("ArrowLeft")
	p.waitText("#run", "Assign traffic")
	tabTo("#run")
	p.press("Enter")
	p.waitText("#headline", "80 min")
	tabTo(".row-button")
	p.press("Enter")
	p.waitText(".link-use", "comes from 1 origin–destination pair")
}

func TestDeletedProjectSaysSo(t *testing.T) {
	id := newProject(t, map[string]any{"example": "braess"})
	call(t, http.MethodDelete, "/projects/"+id, nil, nil)
	p := open(t, "/projects/"+id)
	p.allowError("status of 404")
	p.waitText("h1", "This project is not here")
}
