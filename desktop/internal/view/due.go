package view

import (
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"

	"example.com/counterfoil/shared/day"
	"example.com/counterfoil/shared/due"
	"example.com/counterfoil/shared/record"
)

// A Task is something that is owed because of a record.
type Task = due.Item

// A DueQuery chooses tasks. Its zero members choose all.
type DueQuery struct {
	AR, Owner uuid.UUID
	// Unowned keeps only the tasks that have no owner.
	Unowned bool
	// By is the latest day.
	By day.Date
}

// Keeps reports whether the query chooses a task.
func (q DueQuery) Keeps(t Task) bool {
	return cmp.Or(q.AR, t.AR) == t.AR && cmp.Or(q.Owner, t.Owner) == t.Owner &&
		(!q.Unowned || t.Owner == uuid.Nil) && t.By <= cmp.Or(q.By, t.By)
}

// Tasks returns what is owed across the firm and its network, soonest first.
func (v *View) Tasks(q DueQuery) (tasks []Task) {
	books := v.books()
	if q.AR == uuid.Nil {
		books = v.booksForAll()
	}
	for _, kind := range due.Kinds {
		for r := range v.eachPartial(kind, q.AR) {
			tasks = append(tasks, slices.DeleteFunc(books.tasksOf(r), func(t Task) bool { return !q.Keeps(t) })...)
		}
	}
	due.Sort(tasks)
	return tasks
}

// TasksOf returns all that is owed because of a record.
func (v *View) TasksOf(r record.Record) []Task { return v.books().tasksOf(r) }

func (b *dueBooks) tasksOf(r record.Record) []Task {
	tasks := due.Of(b, r)
	if b.dueUnknown(r) {
		unknown, _ := due.Next(b, r)
		return slices.DeleteFunc(tasks, func(t Task) bool { return t.What == unknown })
	}
	return tasks
}

// A TaskLine is a task in words.
type TaskLine struct {
	// Record is empty if the task is on the AR or the firm itself.
	Record, AR, Owner string
}

// LineOf names a task's record, its AR and its owner.
func (v *View) LineOf(t Task) TaskLine {
	line := TaskLine{AR: cmp.Or(v.ARName(t.AR), "The firm"), Owner: cmp.Or(v.Name(record.Users.Name, t.Owner), "Nobody yet")}
	if t.LacksAR {
		line.AR = record.NotSupplied
	}
	if t.Kind != record.ARs && t.Kind != record.Firms {
		line.Record = v.Name(t.Kind.Name, t.ID)
	}
	return line
}

// LearntOfDataBreach reports whether the firm became aware of one between two moments, or at either.
func (v *View) LearntOfDataBreach(from, to time.Time) bool {
	for r := range v.eachPartial(record.Breaches, uuid.Nil) {
		b := r.(*record.Breach)
		if aware := b.AwareAt.Time(); b.Category == record.DataProtection && !aware.Before(from) && !aware.After(to) {
			return true
		}
	}
	return false
}
