package series

import "github.com/recourse-alm/recourse/internal/input/settings"

// FromSetting reads and joins the histories that a value of a case names, or
// returns nil if it is absent or at fault. The value is a file, or a list of
// them. A file is a name, or a block with the keys of any table and also
// columns, percent and zero_is_missing. If prepare is not nil, each file goes
// through it before the join: pass (*Series).Yields, Returns or Closes.
func FromSetting(v settings.Value, prepare func(*Series) (*Series, error)) *Series {
	parts := FilesOf(v, prepare)
	if parts == nil {
		return nil
	}
	joined, err := Join(parts...)
	v.Locate(err)
	return joined
}

// FilesOf is [FromSetting] without the join.
func FilesOf(v settings.Value, prepare func(*Series) (*Series, error)) (parts []*Series) {
	items := v.Items()
	for _, item := range items {
		path, options := readOptions(item)
		if path == "" {
			continue
		}
		s, err := Read(path, options)
		if err == nil && prepare != nil {
			s, err = prepare(s)
		}
		if item.Locate(err); err == nil {
			parts = append(parts, s)
		}
	}
	if v.IsList() && len(items) == 0 {
		v.Errorf("is an empty list; name at least one file")
	}
	if len(parts) < len(items) {
		return nil
	}
	return parts
}

func readOptions(v settings.Value) (path string, options Options) {
	if path, options.Table = v.File(); !v.IsMap() {
		return path, options
	}
	for _, name := range v.Key("columns").Items() {
		options.Columns = append(options.Columns, name.Text(""))
	}
	if percent := v.Key("percent"); percent.Bool(false) {
		options.Unit = Percent
	} else if percent.Exists() {
		options.Unit = Fractions
	}
	options.ZeroIsMissing = v.Key("zero_is_missing").Bool(false)
	return path, options
}
