package portal

import (
	"net/url"
	"slices"

	"example.com/counterfoil/server/internal/core/store"
	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/evidence"
	"example.com/counterfoil/shared/record"
	"example.com/counterfoil/shared/refusal"
)

// A trailFilter is the entries that the query chooses, as the store, a link and a form each put it.
type trailFilter struct {
	store.LogFilter
	query  url.Values
	fields []*field
}

func (v *visit) trailFilter() (f trailFilter, err error) {
	asked := v.r.URL.Query()
	f.query = url.Values{}
	if asked.Has("record") {
		f.Subject = parseID(asked.Get("record"))
		f.query.Set("record", f.Subject.String())
		return f, nil
	}
	about := &field{Name: "about", Label: "About", Type: "select", Blank: "Everything", Short: true}
	for _, kind := range record.Kinds() {
		if v.listable(kind) || kind == record.Addenda || kind == record.ARs {
			about.Options = append(about.Options, option{kind.Name, kind.Plural})
		}
	}
	about.Options = append(about.Options, option{evidence.SubjectAccess, "Sign-ins and accounts"})
	from := &field{Name: "from", Label: "From", Type: "date", Short: true}
	to := &field{Name: "to", Label: "To", Type: "date", Short: true}
	f.fields = []*field{about, from, to}
	for _, each := range f.fields {
		each.Value = asked.Get(each.Name)
		known := slices.ContainsFunc(each.Options, func(o option) bool { return o.Value == each.Value })
		switch {
		case each.Value == "":
		case known || each.Type == "date" && day.Date(each.Value).Check() == nil:
			f.query.Set(each.Name, each.Value)
		default:
			return f, refusal.New(refusal.BadRequest,
				"The trail cannot be filtered with “%s” as %.40q.", each.Label, each.Value)
		}
	}
	f.SubjectType = about.Value
	if from.Value != "" {
		f.From = day.Date(from.Value).Start()
	}
	if to.Value != "" {
		f.To = day.Date(to.Value).End()
	}
	return f, nil
}
