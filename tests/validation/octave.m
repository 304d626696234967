% MATPOWER's own answers, as one line of JSON. Run as: octave octave.m MATPOWER_FOLDER TASK FILE...
%
%   flow FILE...            each file's voltages
%   opf FILE...             each file's least cost
%   same FILE COPY ...      for each pair, the fields of the file that its copy lacks or has changed
1;

function mpc = quietly_loaded(path)
  evalc('mpc = loadcase(path);');
end

function answer = flow(path)
  settings = mpoption('verbose', 0, 'out.all', 0, 'pf.tol', 1e-10, 'pf.nr.max_it', 30);
  evalc('result = runpf(loadcase(path), settings);');
  live = result.bus(result.bus(:, 2) ~= 4 & result.success, :);
  answer = struct('id', num2cell(live(:, 1)), 'vm_pu', num2cell(live(:, 8)), 'va_deg', num2cell(live(:, 9)));
end

function answer = least_cost(path)
  evalc('result = runopf(loadcase(path), mpoption(''verbose'', 0, ''out.all'', 0));');
  answer = struct('solved', result.success == 1, 'cost', result.f);
end

% A copy may have more columns of zeros, and a row of costs may have less padding.
function yes = is_kept(name, given, copy)
  if isnumeric(given) && isnumeric(copy) && any(strcmp(name, {'gen', 'gencost', 'dclinecost'}))
    width = max(columns(given), columns(copy));
    [given(:, end + 1:width), copy(:, end + 1:width)] = deal(0);
  elseif strcmp(name, 'dcline')
    % A set point that does not rule its bus moves to dcline_extra.
    [given(:, 8:9), copy(:, 8:9)] = deal(0);
  elseif iscellstr(given)
    [given, copy] = deal(strtrim(given), strtrim(copy));
  end
  % Statements that convert units round in their own way.
  if isnumeric(given) && isequal(size(given), size(copy))
    yes = all(given(:) == copy(:) | abs(given(:) - copy(:)) <= 1e-14 * abs(given(:)));
  else
    yes = isequal(given, copy);
  end
end

function names = changed(path, copy_path)
  [given, copy] = deal(quietly_loaded(path), quietly_loaded(copy_path));
  names = setdiff(fieldnames(given), {'userfcn'});
  names = names(~cellfun(@(name) isfield(copy, name) && is_kept(name, given.(name), copy.(name)), names));
  names = strjoin(names', ', ');
end

words = argv();
warning('off', 'all');
for folder = {'lib', 'mips/lib', 'mp-opt-model/lib', 'mptest/lib'}
  addpath(fullfile(words{1}, folder{1}));
end
paths = words(3:end);
switch words{2}
  case 'flow'
    answers = cellfun(@flow, paths, 'UniformOutput', false);
  case 'opf'
    answers = cellfun(@least_cost, paths, 'UniformOutput', false);
  case 'same'
    answers = cellfun(@changed, paths(1:2:end), paths(2:2:end), 'UniformOutput', false);
end
printf('\n%s\n', jsonencode(answers));
