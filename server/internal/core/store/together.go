package store

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5"
)

// mostTogether is the most statements that are joined. Postgres plans and keeps each different joining.
const mostTogether = 6

// joinedSQL holds what [join] has made, by the statements that it was given.
var joinedSQL sync.Map

// together returns one statement that does the work of a few inserts and updates, since
// each has a cost of its own to send and start. None of them may read what another writes.
func together(statements []*pgx.QueuedQuery) []*pgx.QueuedQuery {
	if len(statements) < 2 || len(statements) > mostTogether {
		return statements
	}
	var key [mostTogether]string
	var args []any
	for i, statement := range statements {
		key[i], args = statement.SQL, append(args, statement.Arguments...)
	}
	sql, made := joinedSQL.Load(key)
	if !made {
		sql = join(statements)
		joinedSQL.Store(key, sql)
	}
	return []*pgx.QueuedQuery{{SQL: sql.(string), Arguments: args}}
}

var parameter = regexp.MustCompile(`\$\d+`)

func join(statements []*pgx.QueuedQuery) string {
	parts, earlierArgs := make([]string, len(statements)), 0
	for i, statement := range statements {
		parts[i] = parameter.ReplaceAllStringFunc(statement.SQL, func(name string) string {
			n, _ := strconv.Atoi(name[1:]) // The pattern has only digits there.
			return fmt.Sprint("$", earlierArgs+n)
		})
		earlierArgs += len(statement.Arguments)
	}
	last := len(parts) - 1
	for i := range last {
		parts[i] = fmt.Sprintf("part%d AS (%s)", i, parts[i])
	}
	return "WITH " + strings.Join(parts[:last], ", ") + " " + parts[last]
}
