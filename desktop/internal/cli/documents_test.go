package cli_test

import "testing"

func TestOutsideEvidenceIsReadSearchedAndCited(t *testing.T) {
	s := newShell(t)
	s.run(0, "try --replica review")
	s.write("interview.txt", "She recalled no quokka training.\n\x1b[2JPage 2 of 2")
	s.write("broken.docx", "PK\x03\x04cut short")
	s.run(0, "documents add interview.txt --source Interview -r review").says("as outside evidence")
	s.run(0, "documents add broken.docx --source FCA -r review")

	s.run(0, "documents text interview.txt -r review").says("Page 1 of 1\n  She recalled", "\n  [2JPage 2 of 2")
	s.run(2, "documents text interview.txt --page 2 -r review").warns("no page 2")
	s.run(2, "documents text broken.docx -r review").warns("is damaged")
	s.run(2, "documents text absent.pdf -r review").warns("o document is called")
	s.run(0, "search quokka -r review").says("interview.txt", "Page 1", "Outside evidence: Interview").
		warns("broken.docx")
	s.run(0, "documents --unsearched -r review").says("broken.docx", "is damaged")

	const cite = "documents cite interview.txt --page 1 --note Ask -r review --passage"
	s.run(2, cite, "some training").warns("not in the text of the page")
	s.run(0, cite, "no quokka training")
	const citation = "interview.txt (outside evidence), page 1: “no quokka training”"
	s.run(0, "papers -r review").says(citation)

	s.run(0, "documents save broken.docx --out copy.docx -r review")
	equal(t, "the copy", s.read("copy.docx"), s.read("broken.docx"))
	s.run(0, "documents delete interview.txt -r review")
	s.run(2, "documents text interview.txt -r review")
}
