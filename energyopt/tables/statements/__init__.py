"""What a file says about itself in headings, titles and notes: units, time zones and the meaning of a stamp."""
