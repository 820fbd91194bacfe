? "{place}, line {line}: the file has a run of zero bytes here, as an unfinished copy leaves it, so rows may be missing. Copy the file again, or open it, check its rows and save it."
: "{place} {line}행: 복사가 끝나지 않은 파일처럼 0 바이트가 이어져 있어 행이 빠졌을 수 있습니다. 파일을 다시 복사하거나, 열어서 행을 확인한 뒤 저장하십시오."
? '{place}, line {line}: "{unit}" is not counted as a unit, since its numbers never change or are a statistic of the others. If it is a unit, name it as the others are named.'
: '{place} {line}행: "{unit}"은(는) 값이 변하지 않거나 다른 시료의 통계값이어서 시료로 세지 않았습니다. 시료라면 다른 시료와 같은 방식으로 이름을 붙이십시오.'
? '{place}, line {line}: "{text}" may be a limit or a statistic, and is not used. If {unit} is a unit, name it as the others are named. If not, add this to the plan: {step}'
: '{place} {line}행: "{text}"은(는) 규격값이나 통계값일 수 있어 사용하지 않았습니다. {unit}이(가) 시료라면 다른 시료와 같은 방식으로 이름을 붙이십시오. 아니라면 계획에 다음을 추가하십시오: {step}'
? "{place}, line {line}: {unit} reads {value:g} under {column}, beyond the file's own limit of {limit:g}. The units beyond that column's limits are {units}."
: "{place} {line}행: {unit}의 {column} 값 {value:g}이(가) 파일에 적힌 규격 {limit:g}을(를) 벗어납니다. 이 열의 규격을 벗어난 시료는 {units}입니다."
? "{said} The plan's criterion is used, and has not failed them by then."
: "{said} 계획의 고장 기준을 적용했으며, 그 기준으로는 그때까지 고장이 아닙니다."
? "{said} To apply the limit, put {apply} under parameters in the plan. If it does not apply, add {ignore}."
: "{said} 이 규격을 적용하려면 계획의 parameters 아래에 {apply}을(를) 넣으십시오. 적용하지 않는다면 {ignore}을(를) 추가하십시오."
