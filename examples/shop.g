name trim.text call_i 1
trim.text trim.result a
trim.result plain ret_i 1
plain sql a
sql execute a
title trim.text call_i 2
trim.result heading ret_i 2
heading render a
comment quote.text call_i 3
quote.text quote.result a
quote.result safe ret_i 3
safe sql a
