" For the tests: writes the buffer to colours.out, with each coloured run as «class text».
function! s:Marked(number) abort
  let [marked, open, column] = ['', '', 1]
  for character in split(getline(a:number), '\zs')
    let group = synID(a:number, column, 1)
    let class = synIDtrans(group) == group ? '' : tolower(synIDattr(group, 'name')[2:])
    if class !=# open
      let marked .= (empty(open) ? '' : '»') . (empty(class) ? '' : '«' . class . ' ')
    endif
    let [marked, open, column] = [marked . character, class, column + len(character)]
  endfor
  return marked . (empty(open) ? '' : '»')
endfunction

call writefile(map(range(1, line('$')), 's:Marked(v:val)'), 'colours.out')
