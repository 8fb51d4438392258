package cli

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"example.com/counterfoil/desktop/internal/checks"
	"example.com/counterfoil/desktop/internal/view"
	"example.com/counterfoil/shared/record"
)

// thresholdFlag changes the thresholds of the checks.
type thresholdFlag struct {
	Set map[string]int `mapsep:"," placeholder:"NAME=VALUE" help:"Change a threshold of the checks; checks --describe lists them. May be repeated."`
}

type checksCommand struct {
	viewFlags
	Check []string `placeholder:"NAME" help:"Only this check. May be repeated."`
	AR    string   `name:"ar" placeholder:"AR" help:"Only this AR's results: its id, name or FRN."`
	By    string   `enum:"check,ar" default:"check" placeholder:"check|ar" help:"Group the exceptions by check, or by AR."`
	thresholdFlag
	Untested bool `help:"Also list what could not be tested."`
	AllDates bool `help:"Do not keep to the engagement's period."`
	Describe bool `help:"Describe the checks and their thresholds, and run none."`
}

func (checksCommand) Help() string {
	return "Text shows the tallies, the exceptions and the leads; --json prints every result. An exception is a " +
		"finding about the firm, not a fault in the evidence, so the exit code is 0 once the checks have run.\n\n" +
		example("checks --replica review --by ar", "checks --replica review --check complaint-response --as-of 2026-03-31")
}

func (k *checksCommand) Run(c *console) error {
	spareMemory()
	var names []string
	for _, check := range checks.All {
		names = append(names, check.Name)
	}
	for _, name := range k.Check {
		if !slices.Contains(names, name) {
			return advise(misusef("there is no check called %.60q", name), "Choose from %s.", strings.Join(names, ", "))
		}
	}
	return c.read(k.viewFlags, func(r reading) error {
		if err := checks.Thresholds(k.Set).Validate(); err != nil {
			return advise(misuse(err), "List the thresholds with counterfoil checks --describe.")
		}
		options, err := r.Options(k.Set)
		if err != nil {
			return err
		} else if k.Describe {
			return k.describe(c, r.view, options.Thresholds)
		}
		ar, err := findID(r.view, record.ARs, k.AR)
		if err != nil {
			return err
		}
		for _, name := range slices.Sorted(maps.Keys(options.Thresholds)) {
			c.note("The threshold %s is set to %d.", name, options.Thresholds[name])
		}
		r.HasOneView = true
		checked, err := r.Check(c.ctx, r.view, k.Set, c.progress("Verifying and testing"))
		if err != nil {
			return err
		}
		results := either(k.AllDates, checked.All, checked.Results)
		if outside := checked.Outside(); outside != "" && !k.AllDates {
			c.note("%s To include them, add --all-dates.", outside)
		}
		if k.Check != nil {
			results = results.OfChecks(k.Check...)
		}
		if ar != uuid.Nil {
			results = results.OfAR(ar)
		}
		if c.json {
			for result := range results.All() {
				c.emit(result)
			}
			return nil
		}
		return k.say(c, r.view, results)
	})
}

func (k *checksCommand) wants(name string) bool {
	return k.Check == nil || slices.Contains(k.Check, name)
}

func (k *checksCommand) say(c *console, v *view.View, results checks.Results) error {
	var rows [][]string
	for _, t := range results.Tallies() {
		if k.wants(t.Check.Name) {
			rows = append(rows, []string{t.Check.Name, t.Check.Basis, fmt.Sprint(t.Exception), fmt.Sprint(t.Lead),
				fmt.Sprint(t.CannotTest), fmt.Sprint(t.Pass)})
		}
	}
	if err := c.table(textTable("Check, Basis, Exceptions, Leads, Cannot test, Passed", "", rows)); err != nil {
		return err
	}
	c.say("In all: %s.", results.Count())
	var last string
	for line := range k.lines(v, results) {
		if line.heading != last {
			c.heading(line.heading)
		}
		c.say("  %s", line.text)
		last = line.heading
	}
	return nil
}

// A resultLine is a result in words, and the heading that it goes under.
type resultLine struct{ heading, text string }

// lines yields those that go under one heading together.
func (k *checksCommand) lines(v *view.View, results checks.Results) iter.Seq[resultLine] {
	listed := results.With(checks.Exception)
	if k.Untested {
		listed = results.With(checks.Exception, checks.CannotTest)
	}
	byCheck := func(yield func(resultLine) bool) {
		for result := range listed {
			if !yield(k.word(v, result)) {
				return
			}
		}
	}
	if k.By != "ar" {
		return byCheck
	}
	return slices.Values(slices.SortedStableFunc(byCheck, func(a, b resultLine) int {
		return strings.Compare(a.heading, b.heading)
	}))
}

func (k *checksCommand) word(v *view.View, result checks.Result) resultLine {
	check, _ := checks.Named(result.Check)
	heading := strings.TrimSpace(fmt.Sprintf("%s (%s). %s", check.Title, check.Basis, check.Caveat))
	line := either(result.Outcome == checks.CannotTest, "Cannot test. ", "") + result.Message
	if len(result.Seqs) > 0 {
		seqs := make([]string, len(result.Seqs))
		for i, seq := range result.Seqs {
			seqs[i] = fmt.Sprint(seq)
		}
		line += " Entries: " + strings.Join(seqs, ", ") + "."
	}
	switch owner := v.ARName(result.ARID); {
	case k.By == "ar":
		heading, line = cmp.Or(owner, "The firm"), heading+" "+line
	case !strings.Contains(line, owner):
		line = owner + ": " + line
	}
	return resultLine{either(result.Imported, "From imported history: ", "") + heading, line}
}

func (k *checksCommand) describe(c *console, v *view.View, thresholds checks.Thresholds) error {
	for _, check := range checks.All {
		if k.wants(check.Name) {
			c.emit(struct {
				Check  string `json:"check"`
				Basis  string `json:"basis"`
				Tests  string `json:"tests"`
				Caveat string `json:"caveat,omitzero"`
			}{check.Name, check.Basis, check.Tests, check.Caveat})
			c.say("%s (%s): %s", check.Name, check.Basis, strings.TrimSpace(check.Tests+" "+check.Caveat))
		}
	}
	var rows [][]string
	for _, setting := range checks.Settings(v.Firm()) {
		value, changed := thresholds[setting.Name]
		if !changed {
			value = setting.Default
		}
		c.emit(struct {
			Threshold string `json:"threshold"`
			Value     int    `json:"value"`
		}{setting.Name, value})
		rows = append(rows, []string{setting.Name, fmt.Sprint(value), fmt.Sprintf("%d to %d", setting.Min, setting.Max),
			setting.Label})
	}
	c.say("")
	return c.table(textTable("Threshold, Value, Range, Meaning", "", rows))
}
