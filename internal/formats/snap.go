package formats

// joinLines refuses lines that name no nodes.
func (b *builder) joinLines() error {
	for i := range b.drafts {
		if d := &b.drafts[i]; b.net.Links[i].From == "" {
			return errAt(d.file, d.row, "the line has no from and to")
		}
	}
	return nil
}
