? "{place}, line {line}: the file has a run of zero bytes here, as an unfinished copy leaves it, so rows may be missing. Copy the file again, or open it, check its rows and save it."
: "{place} {line}행: 복사가 끝나지 않은 파일처럼 0 바이트가 이어져 있어 행이 빠졌을 수 있습니다. 파일을 다시 복사하거나, 열어서 행을 확인한 뒤 저장하십시오."
