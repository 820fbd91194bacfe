# Settings for this workspace. Every key is optional: remove the # to use one.

# timezone: Asia/Seoul      # the lab's zone, so that daylight saving is counted rightly
# date_order: dmy           # dmy, mdy or ymd: settles dates such as 03/04/2026
# language: en              # en or ko, for the reports
# nightly: "0 2 * * *"      # when `relpipe serve` starts the nightly run, as cron
# port: 8470                # where `relpipe serve` offers the reports
# lab:
#   name: Reliability laboratory
#   logo: logo.png
#   sign_off: [Prepared by, Approved by]
