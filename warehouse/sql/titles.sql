-- Both are filled by warehouse/checks/titles.py, so that a better rule reaches what is stored already.
CREATE TABLE IF NOT EXISTS derived.titles ( --: What each title of an announcement was sorted as
    title VARCHAR, --: The announcement's title
    kind VARCHAR, --: What it is about; docs/sorting.md lists the kinds
    worrying BOOLEAN, --: Its kind may mean trouble, and is told to the firm's followers
    reason VARCHAR, --: Of a halt, where the title gives it
    instrument VARCHAR, --: The bonds or sukuk that it names
    rating VARCHAR --: The rating that it states
);

CREATE OR REPLACE TABLE derived.ratings ( --: Where each imported rating stands on its scale
    rating VARCHAR, --: As the agency writes it
    rank INTEGER, --: Higher is worse; NULL for a rating that was withdrawn
    is_default BOOLEAN --: It says that the firm has failed to pay
);
