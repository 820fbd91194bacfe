"Hidden sheets are set aside: {places}. To use one, unhide it or name it under sheets in the plan.":
  "숨겨진 시트는 제외했습니다: {places}. 사용하려면 숨기기를 취소하거나 계획의 sheets에 이름을 적으십시오."
? "The verdict does not hold with the hidden sheets {places}. Unhide those that count, or leave them out with this line in the plan: sheets: [{sheets}]"
: "숨겨진 시트 {places}을(를) 포함하면 판정이 유지되지 않습니다. 유효한 시트는 숨기기를 취소하고, 제외하려면 계획에 다음 줄을 넣으십시오: sheets: [{sheets}]"
"Hidden rows are used like any other: {places}.": "숨겨진 행도 다른 행과 똑같이 사용했습니다: {places}."
? "The verdict does not hold without the hidden rows of {places}. Unhide them, or clear the filter, if they count. Otherwise delete them."
: "{places}의 숨겨진 행을 빼면 판정이 유지되지 않습니다. 유효한 행이면 숨기기를 취소하거나 필터를 해제하고, 아니면 삭제하십시오."
? '{place}, line {line}: the formula under "{column}" was never calculated, so it has no value ({count:,} lines in all). Open the workbook, recalculate it with Ctrl+Shift+F9 if it shows 0 there, and save it.'
: '{place}, {line}행: "{column}" 열의 수식이 계산된 적이 없어 값이 없습니다(모두 {count:,}개 행). 통합 문서를 열고, 0으로 표시되면 Ctrl+Shift+F9로 다시 계산한 뒤 저장하십시오.'
? '{place}: "{column}" is formatted as a percentage, so 8% is read as 8, but the plan may be written for 0.08. Give {parameter} unit: "%" and no scale, and write a limit of 5% as 5.'
: '{place}: "{column}" 열은 백분율 서식이어서 8%를 8로 읽지만, 계획은 0.08을 기준으로 쓰였을 수 있습니다. {parameter}에 unit: "%"를 지정하고 scale을 지운 뒤, 한계 5%는 5로 적으십시오.'
"The stored files were read again by newer readers, which may read them otherwise.":
  "저장된 파일을 새 판독기로 다시 읽었으며, 이전과 다르게 읽혔을 수 있습니다."
"Rows read from the same files: {files}.": "같은 파일에서 읽은 행 수: {files}."
