package memo

import "testing"

func TestCacheDropsTheLeastRecentlyUsed(t *testing.T) {
	c := New[string, int](10)
	kept := func(want string) {
		t.Helper()
		got := ""
		for _, key := range []string{"a", "b", "c", "d"} {
			if _, ok := c.entries[key]; ok {
				got += key
			}
		}
		if got != want {
			t.Errorf("kept %q, want %q", got, want)
		}
	}
	c.Put("a", 1, 4)
	c.Put("b", 2, 4)
	c.Put("b", 3, 4)
	kept("ab")
	if v := c.Ensure("a", func() int { return 9 }); v != 1 {
		t.Errorf("Ensure replaced a value with %d", v)
	}
	c.Put("c", 4, 4)
	kept("ac")
	c.Put("d", 5, 99)
	kept("d")
}
