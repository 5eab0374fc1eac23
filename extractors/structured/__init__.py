"""IDX's three structured formats: XBRL instances, inline XBRL and workbooks."""
