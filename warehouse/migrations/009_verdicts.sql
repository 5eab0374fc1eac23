ALTER TABLE store.watchlist
ADD COLUMN notations VARCHAR; --: IDX's notation letters on the firm, as last seen
ALTER TABLE store.watchlist
ADD COLUMN on_monitoring_board BOOLEAN; --: Whether it is on IDX's special monitoring board (X); NULL if not known
ALTER TABLE store.watchlist
ADD COLUMN halted_since DATE; --: First day of the trading halt that it is in; NULL if it is in none, or halts were not checked
ALTER TABLE store.watchlist
ADD COLUMN halt_start_is_bound BOOLEAN; --: Whether that halt may have begun earlier than the days on hand show
ALTER TABLE store.watchlist
ADD COLUMN notations_checked_on DATE; --: The last day for which its notations are known
ALTER TABLE store.watchlist
ADD COLUMN halts_checked_on DATE; --: The last day on which a halt could have been seen
ALTER TABLE store.watchlist
ADD COLUMN last_priced_on DATE; --: The day of its last share price on hand
ALTER TABLE store.watchlist
ADD COLUMN unchecked VARCHAR[]; --: What is missing or old, so that the tier says nothing of it: notations, halts, prices, bad_loans, latest_report
ALTER TABLE store.watchlist
ADD COLUMN stand_ins VARCHAR[]; --: Lines of the statement that were not reported, and for which another figure stood in
ALTER TABLE store.watchlist
ADD COLUMN carried_from DATE; --: End of the oldest earlier statement that gave ratios which the latest is too thin to give
ALTER TABLE store.watchlist
ADD COLUMN halt_probability DOUBLE; --: Chance that a trading halt of 60 trading days or more begins within twelve months
ALTER TABLE store.watchlist
ADD COLUMN halt_reason_details JSON; --: Up to three reasons for that chance, as codes and figures
ALTER TABLE store.watchlist
ADD COLUMN loss_probability DOUBLE; --: Chance that the financial year to loss_year_end ends in a net loss or negative equity
ALTER TABLE store.watchlist
ADD COLUMN loss_reason_details JSON; --: Up to three reasons for that chance, as codes and figures
ALTER TABLE store.watchlist
ADD COLUMN loss_year_end DATE; --: End of the financial year that loss_probability is about
ALTER TABLE store.watchlist
ADD COLUMN held_since DATE; --: The earlier list whose tier, chances and reasons are kept, for lack of data; NULL for a fresh verdict
ALTER TABLE store.watchlist
ADD COLUMN cause VARCHAR; --: Why the tier last moved: report, notations or prices (news of the firm), or model, added_data or missing_data
ALTER TABLE store.watchlist
ADD COLUMN basis JSON; --: What the verdict rests on, by which a later run tells news from absence
ALTER TABLE store.watchlist
ADD COLUMN ways_out JSON; --: For a flagged firm, single changes that would each take it out of its tier
