package papers

import (
	"cmp"
	"database/sql"
	"os/user"
	"sync"
)

// Author returns the name that new items bear, and whether someone chose it.
// Until then it is the name of this computer's user.
func (p *Papers) Author() (name string, chosen bool) {
	if p.err != nil {
		return computerUser(), false
	}
	return readAuthor(p.db)
}

// SetAuthor says who writes at this computer from now on.
func (p *Papers) SetAuthor(name string) error {
	if err := cmp.Or(checkGiven("your name", name), checkLine("your name", name)); err != nil {
		return err
	}
	return p.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(`INSERT OR REPLACE INTO author VALUES (1, ?)`, oneLine(name))
		return err
	})
}

func readAuthor(db interface{ QueryRow(string, ...any) *sql.Row }) (name string, chosen bool) {
	if db.QueryRow(`SELECT name FROM author`).Scan(&name) != nil {
		return computerUser(), false
	}
	return name, true
}

var computerUser = sync.OnceValue(func() string {
	u, err := user.Current()
	if err != nil {
		return "Unnamed"
	}
	return shorten(cmp.Or(u.Name, u.Username), MaxLine)
})
